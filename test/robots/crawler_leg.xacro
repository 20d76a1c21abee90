<?xml version="1.0"?>
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">
  <property name="shin" value="$(arg shin)"/>
  <xacro:macro name="leg" params="name end side">
    <joint name="${name}_swing" type="continuous">
      <parent link="shell"/>
      <child link="${name}_hip"/>
      <origin xyz="${0.09 * end} ${0.05 * side} 0" rpy="0 0 ${side * (pi / 2 - 0.4 * end)}"/>
      <axis xyz="0 0 1"/>
    </joint>
    <link name="${name}_hip">
      <visual>
        <geometry><mesh filename="package://crawler_description/meshes/hip.dae"/></geometry>
      </visual>
    </link>
    <joint name="${name}_lift" type="revolute">
      <parent link="${name}_hip"/>
      <child link="${name}_shin"/>
      <origin xyz="0.03 0 0"/>
      <axis xyz="0 1 0"/>
      <limit lower="-0.5" upper="1.5" effort="0" velocity="0"/>
    </joint>
    <link name="${name}_shin">
      <collision>
        <origin xyz="${shin / 2} 0 0"/>
        <geometry><box size="${shin} 0.01 0.01"/></geometry>
      </collision>
    </link>
  </xacro:macro>
</robot>
