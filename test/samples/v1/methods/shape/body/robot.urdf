<?xml version="1.0"?>
<robot name="quadruped_evolved">
  <link name="base_link">
    <inertial>
      <origin xyz="-0.00450306754 0 0" rpy="0 0 0" />
      <mass value="0.778508498" />
      <inertia ixx="0.00132415975" ixy="0" ixz="0" iyy="0.00718741852" iyz="0" izz="0.00823722713" />
    </inertial>
    <visual>
      <origin xyz="0 0 0.023" rpy="0 0 0" />
      <geometry>
        <box size="0.24 0.13 0.004" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0 0 -0.023" rpy="0 0 0" />
      <geometry>
        <box size="0.24 0.13 0.004" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.228 0.091 0.042" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="-0.0096 0 0.0325" rpy="0 0 0" />
      <geometry>
        <box size="0.1488 0.0858 0.015" />
      </geometry>
      <material name="rgba_f28521ff">
        <color rgba="0.95 0.52 0.13 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.0816 0 0.0305" rpy="0 0 0" />
      <geometry>
        <box size="0.024 0.0546 0.011" />
      </geometry>
      <material name="rgba_33a6e6ff">
        <color rgba="0.2 0.65 0.9 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.127762283 0.0421044 0" rpy="0 0 0" />
      <geometry>
        <box size="0.0388565112 0.0194282556 0.0349708601" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.127762283 -0.0421044 0" rpy="0 0 0" />
      <geometry>
        <box size="0.0388565112 0.0194282556 0.0349708601" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="-0.139286205 0.0421044 0" rpy="-3.14159265 1.57079633 0" />
      <geometry>
        <box size="0.0155426045 0.0233139067 0.0191441552" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="-0.148858283 0.0421044 0" rpy="0 0 0" />
      <geometry>
        <box size="0.0388565112 0.0194282556 0.0349708601" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="-0.139286205 -0.0421044 0" rpy="-3.14159265 1.57079633 0" />
      <geometry>
        <box size="0.0155426045 0.0233139067 0.0191441552" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="-0.148858283 -0.0421044 0" rpy="0 0 0" />
      <geometry>
        <box size="0.0388565112 0.0194282556 0.0349708601" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.24 0.13 0.05" />
      </geometry>
    </collision>
  </link>
  <link name="imu_link" />
  <link name="left_front_hip_link">
    <inertial>
      <origin xyz="0 0.0470142465 0" rpy="0 0 0" />
      <mass value="0.0664310899" />
      <inertia ixx="2.15367015e-05" ixy="0" ixz="0" iyy="9.39794825e-06" iyz="0" izz="1.66343159e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0.02572 0" rpy="-1.57079633 1.57079633 0" />
      <geometry>
        <box size="0.0155426045 0.0233139067 0.05144" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0 0.05144 0" rpy="0 0 0" />
      <geometry>
        <box size="0.0194282556 0.0349708601 0.0388565112" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="left_front_thigh_link">
    <inertial>
      <origin xyz="-0.0536376737 0 -0.0611556685" rpy="0 0 0" />
      <mass value="0.0759710721" />
      <inertia ixx="4.15607136e-05" ixy="0" ixz="-2.426266e-05" iyy="5.84377754e-05" iyz="0" izz="2.99873015e-05" />
    </inertial>
    <visual>
      <origin xyz="-0.0311130657 0 -0.0354739533" rpy="3.14159265 0.72 0" />
      <geometry>
        <box size="0.0155426045 0.0233139067 0.09437" />
      </geometry>
      <material name="rgba_f28521ff">
        <color rgba="0.95 0.52 0.13 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="-0.0622261315 0 -0.0709479067" rpy="0 0 0" />
      <geometry>
        <box size="0.0194282556 0.0349708601 0.0388565112" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="left_front_shin_link">
    <inertial>
      <origin xyz="0.0311130657 0 -0.0531941516" rpy="0 0 0" />
      <mass value="0.0232805123" />
      <inertia ixx="2.2258318e-05" ixy="0" ixz="1.27391546e-05" iyy="2.97094031e-05" iyz="0" izz="7.92921196e-06" />
    </inertial>
    <visual>
      <origin xyz="0.0311130657 0 -0.0531941516" rpy="3.14159265 0.529239853 3.14159265" />
      <geometry>
        <cylinder radius="0.006409" length="0.12325" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.0311130657 0 -0.0531941516" rpy="3.14159265 0.529239853 3.14159265" />
      <geometry>
        <cylinder radius="0.006409" length="0.12325" />
      </geometry>
    </collision>
  </link>
  <link name="left_front_foot">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.0041083257" />
      <inertia ixx="1.5976391e-07" ixy="0" ixz="0" iyy="1.5976391e-07" iyz="0" izz="1.5976391e-07" />
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.00986" />
      </geometry>
      <material name="rgba_141417ff">
        <color rgba="0.08 0.08 0.09 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.00986" />
      </geometry>
    </collision>
  </link>
  <link name="right_front_hip_link">
    <inertial>
      <origin xyz="0 -0.0470142465 0" rpy="0 0 0" />
      <mass value="0.0664310899" />
      <inertia ixx="2.15367015e-05" ixy="0" ixz="0" iyy="9.39794825e-06" iyz="0" izz="1.66343159e-05" />
    </inertial>
    <visual>
      <origin xyz="0 -0.02572 0" rpy="1.57079633 1.57079633 0" />
      <geometry>
        <box size="0.0155426045 0.0233139067 0.05144" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0 -0.05144 0" rpy="0 0 0" />
      <geometry>
        <box size="0.0194282556 0.0349708601 0.0388565112" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="right_front_thigh_link">
    <inertial>
      <origin xyz="-0.0536376737 0 -0.0611556685" rpy="0 0 0" />
      <mass value="0.0759710721" />
      <inertia ixx="4.15607136e-05" ixy="0" ixz="-2.426266e-05" iyy="5.84377754e-05" iyz="0" izz="2.99873015e-05" />
    </inertial>
    <visual>
      <origin xyz="-0.0311130657 0 -0.0354739533" rpy="3.14159265 0.72 0" />
      <geometry>
        <box size="0.0155426045 0.0233139067 0.09437" />
      </geometry>
      <material name="rgba_f28521ff">
        <color rgba="0.95 0.52 0.13 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="-0.0622261315 0 -0.0709479067" rpy="0 0 0" />
      <geometry>
        <box size="0.0194282556 0.0349708601 0.0388565112" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="right_front_shin_link">
    <inertial>
      <origin xyz="0.0311130657 0 -0.0531941516" rpy="0 0 0" />
      <mass value="0.0232805123" />
      <inertia ixx="2.2258318e-05" ixy="0" ixz="1.27391546e-05" iyy="2.97094031e-05" iyz="0" izz="7.92921196e-06" />
    </inertial>
    <visual>
      <origin xyz="0.0311130657 0 -0.0531941516" rpy="3.14159265 0.529239853 3.14159265" />
      <geometry>
        <cylinder radius="0.006409" length="0.12325" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.0311130657 0 -0.0531941516" rpy="3.14159265 0.529239853 3.14159265" />
      <geometry>
        <cylinder radius="0.006409" length="0.12325" />
      </geometry>
    </collision>
  </link>
  <link name="right_front_foot">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.0041083257" />
      <inertia ixx="1.5976391e-07" ixy="0" ixz="0" iyy="1.5976391e-07" iyz="0" izz="1.5976391e-07" />
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.00986" />
      </geometry>
      <material name="rgba_141417ff">
        <color rgba="0.08 0.08 0.09 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.00986" />
      </geometry>
    </collision>
  </link>
  <link name="left_rear_hip_link">
    <inertial>
      <origin xyz="0 0.0470142465 0" rpy="0 0 0" />
      <mass value="0.0664310899" />
      <inertia ixx="2.15367015e-05" ixy="0" ixz="0" iyy="9.39794825e-06" iyz="0" izz="1.66343159e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0.02572 0" rpy="-1.57079633 1.57079633 0" />
      <geometry>
        <box size="0.0155426045 0.0233139067 0.05144" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0 0.05144 0" rpy="0 0 0" />
      <geometry>
        <box size="0.0194282556 0.0349708601 0.0388565112" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="left_rear_thigh_link">
    <inertial>
      <origin xyz="-0.0536376737 0 -0.0611556685" rpy="0 0 0" />
      <mass value="0.0759710721" />
      <inertia ixx="4.15607136e-05" ixy="0" ixz="-2.426266e-05" iyy="5.84377754e-05" iyz="0" izz="2.99873015e-05" />
    </inertial>
    <visual>
      <origin xyz="-0.0311130657 0 -0.0354739533" rpy="3.14159265 0.72 0" />
      <geometry>
        <box size="0.0155426045 0.0233139067 0.09437" />
      </geometry>
      <material name="rgba_f28521ff">
        <color rgba="0.95 0.52 0.13 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="-0.0622261315 0 -0.0709479067" rpy="0 0 0" />
      <geometry>
        <box size="0.0194282556 0.0349708601 0.0388565112" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="left_rear_shin_link">
    <inertial>
      <origin xyz="0.0311130657 0 -0.0531941516" rpy="0 0 0" />
      <mass value="0.0232805123" />
      <inertia ixx="2.2258318e-05" ixy="0" ixz="1.27391546e-05" iyy="2.97094031e-05" iyz="0" izz="7.92921196e-06" />
    </inertial>
    <visual>
      <origin xyz="0.0311130657 0 -0.0531941516" rpy="3.14159265 0.529239853 3.14159265" />
      <geometry>
        <cylinder radius="0.006409" length="0.12325" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.0311130657 0 -0.0531941516" rpy="3.14159265 0.529239853 3.14159265" />
      <geometry>
        <cylinder radius="0.006409" length="0.12325" />
      </geometry>
    </collision>
  </link>
  <link name="left_rear_foot">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.0041083257" />
      <inertia ixx="1.5976391e-07" ixy="0" ixz="0" iyy="1.5976391e-07" iyz="0" izz="1.5976391e-07" />
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.00986" />
      </geometry>
      <material name="rgba_141417ff">
        <color rgba="0.08 0.08 0.09 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.00986" />
      </geometry>
    </collision>
  </link>
  <link name="right_rear_hip_link">
    <inertial>
      <origin xyz="0 -0.0470142465 0" rpy="0 0 0" />
      <mass value="0.0664310899" />
      <inertia ixx="2.15367015e-05" ixy="0" ixz="0" iyy="9.39794825e-06" iyz="0" izz="1.66343159e-05" />
    </inertial>
    <visual>
      <origin xyz="0 -0.02572 0" rpy="1.57079633 1.57079633 0" />
      <geometry>
        <box size="0.0155426045 0.0233139067 0.05144" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0 -0.05144 0" rpy="0 0 0" />
      <geometry>
        <box size="0.0194282556 0.0349708601 0.0388565112" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="right_rear_thigh_link">
    <inertial>
      <origin xyz="-0.0536376737 0 -0.0611556685" rpy="0 0 0" />
      <mass value="0.0759710721" />
      <inertia ixx="4.15607136e-05" ixy="0" ixz="-2.426266e-05" iyy="5.84377754e-05" iyz="0" izz="2.99873015e-05" />
    </inertial>
    <visual>
      <origin xyz="-0.0311130657 0 -0.0354739533" rpy="3.14159265 0.72 0" />
      <geometry>
        <box size="0.0155426045 0.0233139067 0.09437" />
      </geometry>
      <material name="rgba_f28521ff">
        <color rgba="0.95 0.52 0.13 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="-0.0622261315 0 -0.0709479067" rpy="0 0 0" />
      <geometry>
        <box size="0.0194282556 0.0349708601 0.0388565112" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="right_rear_shin_link">
    <inertial>
      <origin xyz="0.0311130657 0 -0.0531941516" rpy="0 0 0" />
      <mass value="0.0232805123" />
      <inertia ixx="2.2258318e-05" ixy="0" ixz="1.27391546e-05" iyy="2.97094031e-05" iyz="0" izz="7.92921196e-06" />
    </inertial>
    <visual>
      <origin xyz="0.0311130657 0 -0.0531941516" rpy="3.14159265 0.529239853 3.14159265" />
      <geometry>
        <cylinder radius="0.006409" length="0.12325" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.0311130657 0 -0.0531941516" rpy="3.14159265 0.529239853 3.14159265" />
      <geometry>
        <cylinder radius="0.006409" length="0.12325" />
      </geometry>
    </collision>
  </link>
  <link name="right_rear_foot">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.0041083257" />
      <inertia ixx="1.5976391e-07" ixy="0" ixz="0" iyy="1.5976391e-07" iyz="0" izz="1.5976391e-07" />
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.00986" />
      </geometry>
      <material name="rgba_141417ff">
        <color rgba="0.08 0.08 0.09 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.00986" />
      </geometry>
    </collision>
  </link>
  <joint name="imu_joint" type="fixed">
    <parent link="base_link" />
    <child link="imu_link" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="left_front_hip" type="revolute">
    <parent link="base_link" />
    <child link="left_front_hip_link" />
    <origin xyz="0.127762283 0.0421044 0" rpy="0 0 0" />
    <axis xyz="1 0 0" />
    <limit lower="-0.25" upper="0.5" effort="1.91" velocity="4.4" />
  </joint>
  <joint name="left_front_thigh" type="revolute">
    <parent link="left_front_hip_link" />
    <child link="left_front_thigh_link" />
    <origin xyz="0 0.05144 0" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.7" upper="0.55" effort="1.91" velocity="4.4" />
  </joint>
  <joint name="left_front_knee" type="revolute">
    <parent link="left_front_thigh_link" />
    <child link="left_front_shin_link" />
    <origin xyz="-0.0622261315 0 -0.0709479067" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.8" upper="0.55" effort="1.91" velocity="4.4" />
  </joint>
  <joint name="left_front_ankle" type="fixed">
    <parent link="left_front_shin_link" />
    <child link="left_front_foot" />
    <origin xyz="0.0622261315 0 -0.106388303" rpy="0 0 0" />
  </joint>
  <joint name="right_front_hip" type="revolute">
    <parent link="base_link" />
    <child link="right_front_hip_link" />
    <origin xyz="0.127762283 -0.0421044 0" rpy="0 0 0" />
    <axis xyz="1 0 0" />
    <limit lower="-0.5" upper="0.25" effort="1.91" velocity="4.4" />
  </joint>
  <joint name="right_front_thigh" type="revolute">
    <parent link="right_front_hip_link" />
    <child link="right_front_thigh_link" />
    <origin xyz="0 -0.05144 0" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.7" upper="0.55" effort="1.91" velocity="4.4" />
  </joint>
  <joint name="right_front_knee" type="revolute">
    <parent link="right_front_thigh_link" />
    <child link="right_front_shin_link" />
    <origin xyz="-0.0622261315 0 -0.0709479067" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.8" upper="0.55" effort="1.91" velocity="4.4" />
  </joint>
  <joint name="right_front_ankle" type="fixed">
    <parent link="right_front_shin_link" />
    <child link="right_front_foot" />
    <origin xyz="0.0622261315 0 -0.106388303" rpy="0 0 0" />
  </joint>
  <joint name="left_rear_hip" type="revolute">
    <parent link="base_link" />
    <child link="left_rear_hip_link" />
    <origin xyz="-0.148858283 0.0421044 0" rpy="0 0 0" />
    <axis xyz="1 0 0" />
    <limit lower="-0.25" upper="0.5" effort="1.91" velocity="4.4" />
  </joint>
  <joint name="left_rear_thigh" type="revolute">
    <parent link="left_rear_hip_link" />
    <child link="left_rear_thigh_link" />
    <origin xyz="0 0.05144 0" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.45" upper="0.7" effort="1.91" velocity="4.4" />
  </joint>
  <joint name="left_rear_knee" type="revolute">
    <parent link="left_rear_thigh_link" />
    <child link="left_rear_shin_link" />
    <origin xyz="-0.0622261315 0 -0.0709479067" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.8" upper="0.55" effort="1.91" velocity="4.4" />
  </joint>
  <joint name="left_rear_ankle" type="fixed">
    <parent link="left_rear_shin_link" />
    <child link="left_rear_foot" />
    <origin xyz="0.0622261315 0 -0.106388303" rpy="0 0 0" />
  </joint>
  <joint name="right_rear_hip" type="revolute">
    <parent link="base_link" />
    <child link="right_rear_hip_link" />
    <origin xyz="-0.148858283 -0.0421044 0" rpy="0 0 0" />
    <axis xyz="1 0 0" />
    <limit lower="-0.5" upper="0.25" effort="1.91" velocity="4.4" />
  </joint>
  <joint name="right_rear_thigh" type="revolute">
    <parent link="right_rear_hip_link" />
    <child link="right_rear_thigh_link" />
    <origin xyz="0 -0.05144 0" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.45" upper="0.7" effort="1.91" velocity="4.4" />
  </joint>
  <joint name="right_rear_knee" type="revolute">
    <parent link="right_rear_thigh_link" />
    <child link="right_rear_shin_link" />
    <origin xyz="-0.0622261315 0 -0.0709479067" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.8" upper="0.55" effort="1.91" velocity="4.4" />
  </joint>
  <joint name="right_rear_ankle" type="fixed">
    <parent link="right_rear_shin_link" />
    <child link="right_rear_foot" />
    <origin xyz="0.0622261315 0 -0.106388303" rpy="0 0 0" />
  </joint>
</robot>
