<?xml version="1.0"?>
<robot name="braga">
  <link name="base_link">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.3" />
      <inertia ixx="0.00125" ixy="0" ixz="0" iyy="0.0025" iyz="0" izz="0.00325" />
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.3 0.2 0.1" />
      </geometry>
      <material name="rgba_f28521ff">
        <color rgba="0.95 0.52 0.13 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.3 0.2 0.1" />
      </geometry>
    </collision>
  </link>
  <link name="left_hind_upper_link">
    <inertial>
      <origin xyz="0 0 -0.025" rpy="0 0 0" />
      <mass value="0.2" />
      <inertia ixx="6.16666667e-05" ixy="0" ixz="0" iyy="6.16666667e-05" iyz="0" izz="4e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0 -0.025" rpy="0 0 0" />
      <geometry>
        <capsule radius="0.02" length="0.05" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 -0.025" rpy="0 0 0" />
      <geometry>
        <capsule radius="0.02" length="0.05" />
      </geometry>
    </collision>
  </link>
  <link name="left_hind_lower_link">
    <inertial>
      <origin xyz="0 0 -0.01" rpy="0 0 0" />
      <mass value="0.2" />
      <inertia ixx="2.66666667e-05" ixy="0" ixz="0" iyy="2.66666667e-05" iyz="0" izz="4e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0 -0.01" rpy="0 0 0" />
      <geometry>
        <capsule radius="0.02" length="0.02" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 -0.01" rpy="0 0 0" />
      <geometry>
        <capsule radius="0.02" length="0.02" />
      </geometry>
    </collision>
  </link>
  <link name="left_hind_foot" />
  <link name="left_front_upper_link">
    <inertial>
      <origin xyz="0 0 -0.025" rpy="0 0 0" />
      <mass value="0.2" />
      <inertia ixx="6.16666667e-05" ixy="0" ixz="0" iyy="6.16666667e-05" iyz="0" izz="4e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0 -0.025" rpy="0 0 0" />
      <geometry>
        <capsule radius="0.02" length="0.05" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 -0.025" rpy="0 0 0" />
      <geometry>
        <capsule radius="0.02" length="0.05" />
      </geometry>
    </collision>
  </link>
  <link name="left_front_lower_link">
    <inertial>
      <origin xyz="0 0 -0.01" rpy="0 0 0" />
      <mass value="0.2" />
      <inertia ixx="2.66666667e-05" ixy="0" ixz="0" iyy="2.66666667e-05" iyz="0" izz="4e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0 -0.01" rpy="0 0 0" />
      <geometry>
        <capsule radius="0.02" length="0.02" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 -0.01" rpy="0 0 0" />
      <geometry>
        <capsule radius="0.02" length="0.02" />
      </geometry>
    </collision>
  </link>
  <link name="left_front_foot" />
  <link name="right_hind_upper_link">
    <inertial>
      <origin xyz="0 0 -0.025" rpy="0 0 0" />
      <mass value="0.2" />
      <inertia ixx="6.16666667e-05" ixy="0" ixz="0" iyy="6.16666667e-05" iyz="0" izz="4e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0 -0.025" rpy="0 0 0" />
      <geometry>
        <capsule radius="0.02" length="0.05" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 -0.025" rpy="0 0 0" />
      <geometry>
        <capsule radius="0.02" length="0.05" />
      </geometry>
    </collision>
  </link>
  <link name="right_hind_lower_link">
    <inertial>
      <origin xyz="0 0 -0.01" rpy="0 0 0" />
      <mass value="0.2" />
      <inertia ixx="2.66666667e-05" ixy="0" ixz="0" iyy="2.66666667e-05" iyz="0" izz="4e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0 -0.01" rpy="0 0 0" />
      <geometry>
        <capsule radius="0.02" length="0.02" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 -0.01" rpy="0 0 0" />
      <geometry>
        <capsule radius="0.02" length="0.02" />
      </geometry>
    </collision>
  </link>
  <link name="right_hind_foot" />
  <link name="right_front_upper_link">
    <inertial>
      <origin xyz="0 0 -0.025" rpy="0 0 0" />
      <mass value="0.2" />
      <inertia ixx="6.16666667e-05" ixy="0" ixz="0" iyy="6.16666667e-05" iyz="0" izz="4e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0 -0.025" rpy="0 0 0" />
      <geometry>
        <capsule radius="0.02" length="0.05" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 -0.025" rpy="0 0 0" />
      <geometry>
        <capsule radius="0.02" length="0.05" />
      </geometry>
    </collision>
  </link>
  <link name="right_front_lower_link">
    <inertial>
      <origin xyz="0 0 -0.01" rpy="0 0 0" />
      <mass value="0.2" />
      <inertia ixx="2.66666667e-05" ixy="0" ixz="0" iyy="2.66666667e-05" iyz="0" izz="4e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0 -0.01" rpy="0 0 0" />
      <geometry>
        <capsule radius="0.02" length="0.02" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 -0.01" rpy="0 0 0" />
      <geometry>
        <capsule radius="0.02" length="0.02" />
      </geometry>
    </collision>
  </link>
  <link name="right_front_foot" />
  <joint name="left_hind_upper" type="revolute">
    <parent link="base_link" />
    <child link="left_hind_upper_link" />
    <origin xyz="-0.13 0.08 -0.05" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-2.4" upper="2.4" effort="5" velocity="20" />
  </joint>
  <joint name="left_hind_lower" type="revolute">
    <parent link="left_hind_upper_link" />
    <child link="left_hind_lower_link" />
    <origin xyz="0 0 -0.05" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-2.4" upper="2.4" effort="5" velocity="20" />
  </joint>
  <joint name="left_hind_ankle" type="fixed">
    <parent link="left_hind_lower_link" />
    <child link="left_hind_foot" />
    <origin xyz="0 0 -0.02" rpy="0 0 0" />
  </joint>
  <joint name="left_front_upper" type="revolute">
    <parent link="base_link" />
    <child link="left_front_upper_link" />
    <origin xyz="0.13 0.08 -0.05" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-2.4" upper="2.4" effort="5" velocity="20" />
  </joint>
  <joint name="left_front_lower" type="revolute">
    <parent link="left_front_upper_link" />
    <child link="left_front_lower_link" />
    <origin xyz="0 0 -0.05" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-2.4" upper="2.4" effort="5" velocity="20" />
  </joint>
  <joint name="left_front_ankle" type="fixed">
    <parent link="left_front_lower_link" />
    <child link="left_front_foot" />
    <origin xyz="0 0 -0.02" rpy="0 0 0" />
  </joint>
  <joint name="right_hind_upper" type="revolute">
    <parent link="base_link" />
    <child link="right_hind_upper_link" />
    <origin xyz="-0.13 -0.08 -0.05" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-2.4" upper="2.4" effort="5" velocity="20" />
  </joint>
  <joint name="right_hind_lower" type="revolute">
    <parent link="right_hind_upper_link" />
    <child link="right_hind_lower_link" />
    <origin xyz="0 0 -0.05" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-2.4" upper="2.4" effort="5" velocity="20" />
  </joint>
  <joint name="right_hind_ankle" type="fixed">
    <parent link="right_hind_lower_link" />
    <child link="right_hind_foot" />
    <origin xyz="0 0 -0.02" rpy="0 0 0" />
  </joint>
  <joint name="right_front_upper" type="revolute">
    <parent link="base_link" />
    <child link="right_front_upper_link" />
    <origin xyz="0.13 -0.08 -0.05" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-2.4" upper="2.4" effort="5" velocity="20" />
  </joint>
  <joint name="right_front_lower" type="revolute">
    <parent link="right_front_upper_link" />
    <child link="right_front_lower_link" />
    <origin xyz="0 0 -0.05" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-2.4" upper="2.4" effort="5" velocity="20" />
  </joint>
  <joint name="right_front_ankle" type="fixed">
    <parent link="right_front_lower_link" />
    <child link="right_front_foot" />
    <origin xyz="0 0 -0.02" rpy="0 0 0" />
  </joint>
</robot>
