<?xml version="1.0"?>
<robot name="hexapod">
  <link name="base_link">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.98" />
      <inertia ixx="0.00208791769" ixy="0" ixz="0" iyy="0.00575756816" iyz="0" izz="0.00754023585" />
    </inertial>
    <visual>
      <origin xyz="0 0 0.0207" rpy="0 0 0" />
      <geometry>
        <box size="0.24 0.12 0.0036" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0 0 -0.0207" rpy="0 0 0" />
      <geometry>
        <box size="0.24 0.12 0.0036" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.1872 0.084 0.0378" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="-0.0096 0 0.02925" rpy="0 0 0" />
      <geometry>
        <box size="0.1488 0.0792 0.0135" />
      </geometry>
      <material name="rgba_f28521ff">
        <color rgba="0.95 0.52 0.13 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.0816 0 0.02745" rpy="0 0 0" />
      <geometry>
        <box size="0.024 0.0504 0.0099" />
      </geometry>
      <material name="rgba_33a6e6ff">
        <color rgba="0.2 0.65 0.9 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.104264236 0.0518084796 0" rpy="0 0 0.959931089" />
      <geometry>
        <box size="0.04 0.02 0.04" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.104264236 -0.0518084796 0" rpy="0 0 -0.959931089" />
      <geometry>
        <box size="0.04 0.02 0.04" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0 0.065 0" rpy="0 0 1.57079633" />
      <geometry>
        <box size="0.04 0.02 0.04" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0 -0.065 0" rpy="0 0 -1.57079633" />
      <geometry>
        <box size="0.04 0.02 0.04" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="-0.104264236 0.0518084796 0" rpy="0 0 2.18166156" />
      <geometry>
        <box size="0.04 0.02 0.04" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="-0.104264236 -0.0518084796 0" rpy="0 0 -2.18166156" />
      <geometry>
        <box size="0.04 0.02 0.04" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.24 0.12 0.045" />
      </geometry>
    </collision>
  </link>
  <link name="imu_link" />
  <link name="left_front_hip_link">
    <inertial>
      <origin xyz="0.0464285714 0 0" rpy="0 0 0" />
      <mass value="0.07" />
      <inertia ixx="1.51733333e-05" ixy="0" ixz="0" iyy="1.76538095e-05" iyz="0" izz="1.64004762e-05" />
    </inertial>
    <visual>
      <origin xyz="0.025 0 0" rpy="0 1.57079633 0" />
      <geometry>
        <box size="0.016 0.024 0.05" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.05 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.02 0.036 0.04" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="left_front_thigh_link">
    <inertial>
      <origin xyz="0.0704915023 0 0.0124295538" rpy="0 0 0" />
      <mass value="0.076" />
      <inertia ixx="1.64457743e-05" ixy="0" ixz="-4.85711806e-06" iyy="3.9085193e-05" iyz="0" izz="3.71354187e-05" />
    </inertial>
    <visual>
      <origin xyz="0.0393923101 0 0.00694592711" rpy="0 1.3962634 0" />
      <geometry>
        <box size="0.016 0.024 0.08" />
      </geometry>
      <material name="rgba_f28521ff">
        <color rgba="0.95 0.52 0.13 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.0787846202 0 0.0138918542" rpy="0 0 0" />
      <geometry>
        <box size="0.02 0.036 0.04" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="left_front_shin_link">
    <inertial>
      <origin xyz="0.00835038606 0 -0.0594160841" rpy="0 0 0" />
      <mass value="0.0204" />
      <inertia ixx="2.42082713e-05" ixy="0" ixz="3.34643296e-06" iyy="2.46785818e-05" iyz="0" izz="8.67474e-07" />
    </inertial>
    <visual>
      <origin xyz="0.00835038606 0 -0.0594160841" rpy="3.14159265 0.13962634 3.14159265" />
      <geometry>
        <cylinder radius="0.00624" length="0.12" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.00835038606 0 -0.0594160841" rpy="3.14159265 0.13962634 3.14159265" />
      <geometry>
        <cylinder radius="0.00624" length="0.12" />
      </geometry>
    </collision>
  </link>
  <link name="left_front_foot">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.0036" />
      <inertia ixx="1.327104e-07" ixy="0" ixz="0" iyy="1.327104e-07" iyz="0" izz="1.327104e-07" />
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.0096" />
      </geometry>
      <material name="rgba_141417ff">
        <color rgba="0.08 0.08 0.09 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.0096" />
      </geometry>
    </collision>
  </link>
  <link name="right_front_hip_link">
    <inertial>
      <origin xyz="0.0464285714 0 0" rpy="0 0 0" />
      <mass value="0.07" />
      <inertia ixx="1.51733333e-05" ixy="0" ixz="0" iyy="1.76538095e-05" iyz="0" izz="1.64004762e-05" />
    </inertial>
    <visual>
      <origin xyz="0.025 0 0" rpy="0 1.57079633 0" />
      <geometry>
        <box size="0.016 0.024 0.05" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.05 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.02 0.036 0.04" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="right_front_thigh_link">
    <inertial>
      <origin xyz="0.0704915023 0 0.0124295538" rpy="0 0 0" />
      <mass value="0.076" />
      <inertia ixx="1.64457743e-05" ixy="0" ixz="-4.85711806e-06" iyy="3.9085193e-05" iyz="0" izz="3.71354187e-05" />
    </inertial>
    <visual>
      <origin xyz="0.0393923101 0 0.00694592711" rpy="0 1.3962634 0" />
      <geometry>
        <box size="0.016 0.024 0.08" />
      </geometry>
      <material name="rgba_f28521ff">
        <color rgba="0.95 0.52 0.13 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.0787846202 0 0.0138918542" rpy="0 0 0" />
      <geometry>
        <box size="0.02 0.036 0.04" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="right_front_shin_link">
    <inertial>
      <origin xyz="0.00835038606 0 -0.0594160841" rpy="0 0 0" />
      <mass value="0.0204" />
      <inertia ixx="2.42082713e-05" ixy="0" ixz="3.34643296e-06" iyy="2.46785818e-05" iyz="0" izz="8.67474e-07" />
    </inertial>
    <visual>
      <origin xyz="0.00835038606 0 -0.0594160841" rpy="3.14159265 0.13962634 3.14159265" />
      <geometry>
        <cylinder radius="0.00624" length="0.12" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.00835038606 0 -0.0594160841" rpy="3.14159265 0.13962634 3.14159265" />
      <geometry>
        <cylinder radius="0.00624" length="0.12" />
      </geometry>
    </collision>
  </link>
  <link name="right_front_foot">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.0036" />
      <inertia ixx="1.327104e-07" ixy="0" ixz="0" iyy="1.327104e-07" iyz="0" izz="1.327104e-07" />
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.0096" />
      </geometry>
      <material name="rgba_141417ff">
        <color rgba="0.08 0.08 0.09 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.0096" />
      </geometry>
    </collision>
  </link>
  <link name="left_middle_hip_link">
    <inertial>
      <origin xyz="0.0464285714 0 0" rpy="0 0 0" />
      <mass value="0.07" />
      <inertia ixx="1.51733333e-05" ixy="0" ixz="0" iyy="1.76538095e-05" iyz="0" izz="1.64004762e-05" />
    </inertial>
    <visual>
      <origin xyz="0.025 0 0" rpy="0 1.57079633 0" />
      <geometry>
        <box size="0.016 0.024 0.05" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.05 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.02 0.036 0.04" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="left_middle_thigh_link">
    <inertial>
      <origin xyz="0.0704915023 0 0.0124295538" rpy="0 0 0" />
      <mass value="0.076" />
      <inertia ixx="1.64457743e-05" ixy="0" ixz="-4.85711806e-06" iyy="3.9085193e-05" iyz="0" izz="3.71354187e-05" />
    </inertial>
    <visual>
      <origin xyz="0.0393923101 0 0.00694592711" rpy="0 1.3962634 0" />
      <geometry>
        <box size="0.016 0.024 0.08" />
      </geometry>
      <material name="rgba_f28521ff">
        <color rgba="0.95 0.52 0.13 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.0787846202 0 0.0138918542" rpy="0 0 0" />
      <geometry>
        <box size="0.02 0.036 0.04" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="left_middle_shin_link">
    <inertial>
      <origin xyz="0.00835038606 0 -0.0594160841" rpy="0 0 0" />
      <mass value="0.0204" />
      <inertia ixx="2.42082713e-05" ixy="0" ixz="3.34643296e-06" iyy="2.46785818e-05" iyz="0" izz="8.67474e-07" />
    </inertial>
    <visual>
      <origin xyz="0.00835038606 0 -0.0594160841" rpy="3.14159265 0.13962634 3.14159265" />
      <geometry>
        <cylinder radius="0.00624" length="0.12" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.00835038606 0 -0.0594160841" rpy="3.14159265 0.13962634 3.14159265" />
      <geometry>
        <cylinder radius="0.00624" length="0.12" />
      </geometry>
    </collision>
  </link>
  <link name="left_middle_foot">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.0036" />
      <inertia ixx="1.327104e-07" ixy="0" ixz="0" iyy="1.327104e-07" iyz="0" izz="1.327104e-07" />
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.0096" />
      </geometry>
      <material name="rgba_141417ff">
        <color rgba="0.08 0.08 0.09 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.0096" />
      </geometry>
    </collision>
  </link>
  <link name="right_middle_hip_link">
    <inertial>
      <origin xyz="0.0464285714 0 0" rpy="0 0 0" />
      <mass value="0.07" />
      <inertia ixx="1.51733333e-05" ixy="0" ixz="0" iyy="1.76538095e-05" iyz="0" izz="1.64004762e-05" />
    </inertial>
    <visual>
      <origin xyz="0.025 0 0" rpy="0 1.57079633 0" />
      <geometry>
        <box size="0.016 0.024 0.05" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.05 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.02 0.036 0.04" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="right_middle_thigh_link">
    <inertial>
      <origin xyz="0.0704915023 0 0.0124295538" rpy="0 0 0" />
      <mass value="0.076" />
      <inertia ixx="1.64457743e-05" ixy="0" ixz="-4.85711806e-06" iyy="3.9085193e-05" iyz="0" izz="3.71354187e-05" />
    </inertial>
    <visual>
      <origin xyz="0.0393923101 0 0.00694592711" rpy="0 1.3962634 0" />
      <geometry>
        <box size="0.016 0.024 0.08" />
      </geometry>
      <material name="rgba_f28521ff">
        <color rgba="0.95 0.52 0.13 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.0787846202 0 0.0138918542" rpy="0 0 0" />
      <geometry>
        <box size="0.02 0.036 0.04" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="right_middle_shin_link">
    <inertial>
      <origin xyz="0.00835038606 0 -0.0594160841" rpy="0 0 0" />
      <mass value="0.0204" />
      <inertia ixx="2.42082713e-05" ixy="0" ixz="3.34643296e-06" iyy="2.46785818e-05" iyz="0" izz="8.67474e-07" />
    </inertial>
    <visual>
      <origin xyz="0.00835038606 0 -0.0594160841" rpy="3.14159265 0.13962634 3.14159265" />
      <geometry>
        <cylinder radius="0.00624" length="0.12" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.00835038606 0 -0.0594160841" rpy="3.14159265 0.13962634 3.14159265" />
      <geometry>
        <cylinder radius="0.00624" length="0.12" />
      </geometry>
    </collision>
  </link>
  <link name="right_middle_foot">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.0036" />
      <inertia ixx="1.327104e-07" ixy="0" ixz="0" iyy="1.327104e-07" iyz="0" izz="1.327104e-07" />
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.0096" />
      </geometry>
      <material name="rgba_141417ff">
        <color rgba="0.08 0.08 0.09 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.0096" />
      </geometry>
    </collision>
  </link>
  <link name="left_rear_hip_link">
    <inertial>
      <origin xyz="0.0464285714 0 0" rpy="0 0 0" />
      <mass value="0.07" />
      <inertia ixx="1.51733333e-05" ixy="0" ixz="0" iyy="1.76538095e-05" iyz="0" izz="1.64004762e-05" />
    </inertial>
    <visual>
      <origin xyz="0.025 0 0" rpy="0 1.57079633 0" />
      <geometry>
        <box size="0.016 0.024 0.05" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.05 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.02 0.036 0.04" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="left_rear_thigh_link">
    <inertial>
      <origin xyz="0.0704915023 0 0.0124295538" rpy="0 0 0" />
      <mass value="0.076" />
      <inertia ixx="1.64457743e-05" ixy="0" ixz="-4.85711806e-06" iyy="3.9085193e-05" iyz="0" izz="3.71354187e-05" />
    </inertial>
    <visual>
      <origin xyz="0.0393923101 0 0.00694592711" rpy="0 1.3962634 0" />
      <geometry>
        <box size="0.016 0.024 0.08" />
      </geometry>
      <material name="rgba_f28521ff">
        <color rgba="0.95 0.52 0.13 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.0787846202 0 0.0138918542" rpy="0 0 0" />
      <geometry>
        <box size="0.02 0.036 0.04" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="left_rear_shin_link">
    <inertial>
      <origin xyz="0.00835038606 0 -0.0594160841" rpy="0 0 0" />
      <mass value="0.0204" />
      <inertia ixx="2.42082713e-05" ixy="0" ixz="3.34643296e-06" iyy="2.46785818e-05" iyz="0" izz="8.67474e-07" />
    </inertial>
    <visual>
      <origin xyz="0.00835038606 0 -0.0594160841" rpy="3.14159265 0.13962634 3.14159265" />
      <geometry>
        <cylinder radius="0.00624" length="0.12" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.00835038606 0 -0.0594160841" rpy="3.14159265 0.13962634 3.14159265" />
      <geometry>
        <cylinder radius="0.00624" length="0.12" />
      </geometry>
    </collision>
  </link>
  <link name="left_rear_foot">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.0036" />
      <inertia ixx="1.327104e-07" ixy="0" ixz="0" iyy="1.327104e-07" iyz="0" izz="1.327104e-07" />
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.0096" />
      </geometry>
      <material name="rgba_141417ff">
        <color rgba="0.08 0.08 0.09 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.0096" />
      </geometry>
    </collision>
  </link>
  <link name="right_rear_hip_link">
    <inertial>
      <origin xyz="0.0464285714 0 0" rpy="0 0 0" />
      <mass value="0.07" />
      <inertia ixx="1.51733333e-05" ixy="0" ixz="0" iyy="1.76538095e-05" iyz="0" izz="1.64004762e-05" />
    </inertial>
    <visual>
      <origin xyz="0.025 0 0" rpy="0 1.57079633 0" />
      <geometry>
        <box size="0.016 0.024 0.05" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.05 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.02 0.036 0.04" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="right_rear_thigh_link">
    <inertial>
      <origin xyz="0.0704915023 0 0.0124295538" rpy="0 0 0" />
      <mass value="0.076" />
      <inertia ixx="1.64457743e-05" ixy="0" ixz="-4.85711806e-06" iyy="3.9085193e-05" iyz="0" izz="3.71354187e-05" />
    </inertial>
    <visual>
      <origin xyz="0.0393923101 0 0.00694592711" rpy="0 1.3962634 0" />
      <geometry>
        <box size="0.016 0.024 0.08" />
      </geometry>
      <material name="rgba_f28521ff">
        <color rgba="0.95 0.52 0.13 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.0787846202 0 0.0138918542" rpy="0 0 0" />
      <geometry>
        <box size="0.02 0.036 0.04" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="right_rear_shin_link">
    <inertial>
      <origin xyz="0.00835038606 0 -0.0594160841" rpy="0 0 0" />
      <mass value="0.0204" />
      <inertia ixx="2.42082713e-05" ixy="0" ixz="3.34643296e-06" iyy="2.46785818e-05" iyz="0" izz="8.67474e-07" />
    </inertial>
    <visual>
      <origin xyz="0.00835038606 0 -0.0594160841" rpy="3.14159265 0.13962634 3.14159265" />
      <geometry>
        <cylinder radius="0.00624" length="0.12" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0.00835038606 0 -0.0594160841" rpy="3.14159265 0.13962634 3.14159265" />
      <geometry>
        <cylinder radius="0.00624" length="0.12" />
      </geometry>
    </collision>
  </link>
  <link name="right_rear_foot">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.0036" />
      <inertia ixx="1.327104e-07" ixy="0" ixz="0" iyy="1.327104e-07" iyz="0" izz="1.327104e-07" />
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.0096" />
      </geometry>
      <material name="rgba_141417ff">
        <color rgba="0.08 0.08 0.09 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.0096" />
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
    <origin xyz="0.11 0.06 0" rpy="0 0 0.959931089" />
    <axis xyz="0 0 1" />
    <limit lower="-0.46" upper="0.46" effort="2.11" velocity="7.5" />
  </joint>
  <joint name="left_front_thigh" type="revolute">
    <parent link="left_front_hip_link" />
    <child link="left_front_thigh_link" />
    <origin xyz="0.05 0 0" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.9" upper="0.8" effort="2.11" velocity="7.5" />
  </joint>
  <joint name="left_front_knee" type="revolute">
    <parent link="left_front_thigh_link" />
    <child link="left_front_shin_link" />
    <origin xyz="0.0787846202 0 0.0138918542" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.75" upper="0.75" effort="2.11" velocity="7.5" />
  </joint>
  <joint name="left_front_ankle" type="fixed">
    <parent link="left_front_shin_link" />
    <child link="left_front_foot" />
    <origin xyz="0.0167007721 0 -0.118832168" rpy="0 0 0" />
  </joint>
  <joint name="right_front_hip" type="revolute">
    <parent link="base_link" />
    <child link="right_front_hip_link" />
    <origin xyz="0.11 -0.06 0" rpy="0 0 -0.959931089" />
    <axis xyz="0 0 1" />
    <limit lower="-0.46" upper="0.46" effort="2.11" velocity="7.5" />
  </joint>
  <joint name="right_front_thigh" type="revolute">
    <parent link="right_front_hip_link" />
    <child link="right_front_thigh_link" />
    <origin xyz="0.05 0 0" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.9" upper="0.8" effort="2.11" velocity="7.5" />
  </joint>
  <joint name="right_front_knee" type="revolute">
    <parent link="right_front_thigh_link" />
    <child link="right_front_shin_link" />
    <origin xyz="0.0787846202 0 0.0138918542" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.75" upper="0.75" effort="2.11" velocity="7.5" />
  </joint>
  <joint name="right_front_ankle" type="fixed">
    <parent link="right_front_shin_link" />
    <child link="right_front_foot" />
    <origin xyz="0.0167007721 0 -0.118832168" rpy="0 0 0" />
  </joint>
  <joint name="left_middle_hip" type="revolute">
    <parent link="base_link" />
    <child link="left_middle_hip_link" />
    <origin xyz="0 0.075 0" rpy="0 0 1.57079633" />
    <axis xyz="0 0 1" />
    <limit lower="-0.46" upper="0.46" effort="2.11" velocity="7.5" />
  </joint>
  <joint name="left_middle_thigh" type="revolute">
    <parent link="left_middle_hip_link" />
    <child link="left_middle_thigh_link" />
    <origin xyz="0.05 0 0" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.9" upper="0.8" effort="2.11" velocity="7.5" />
  </joint>
  <joint name="left_middle_knee" type="revolute">
    <parent link="left_middle_thigh_link" />
    <child link="left_middle_shin_link" />
    <origin xyz="0.0787846202 0 0.0138918542" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.75" upper="0.75" effort="2.11" velocity="7.5" />
  </joint>
  <joint name="left_middle_ankle" type="fixed">
    <parent link="left_middle_shin_link" />
    <child link="left_middle_foot" />
    <origin xyz="0.0167007721 0 -0.118832168" rpy="0 0 0" />
  </joint>
  <joint name="right_middle_hip" type="revolute">
    <parent link="base_link" />
    <child link="right_middle_hip_link" />
    <origin xyz="0 -0.075 0" rpy="0 0 -1.57079633" />
    <axis xyz="0 0 1" />
    <limit lower="-0.46" upper="0.46" effort="2.11" velocity="7.5" />
  </joint>
  <joint name="right_middle_thigh" type="revolute">
    <parent link="right_middle_hip_link" />
    <child link="right_middle_thigh_link" />
    <origin xyz="0.05 0 0" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.9" upper="0.8" effort="2.11" velocity="7.5" />
  </joint>
  <joint name="right_middle_knee" type="revolute">
    <parent link="right_middle_thigh_link" />
    <child link="right_middle_shin_link" />
    <origin xyz="0.0787846202 0 0.0138918542" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.75" upper="0.75" effort="2.11" velocity="7.5" />
  </joint>
  <joint name="right_middle_ankle" type="fixed">
    <parent link="right_middle_shin_link" />
    <child link="right_middle_foot" />
    <origin xyz="0.0167007721 0 -0.118832168" rpy="0 0 0" />
  </joint>
  <joint name="left_rear_hip" type="revolute">
    <parent link="base_link" />
    <child link="left_rear_hip_link" />
    <origin xyz="-0.11 0.06 0" rpy="0 0 2.18166156" />
    <axis xyz="0 0 1" />
    <limit lower="-0.46" upper="0.46" effort="2.11" velocity="7.5" />
  </joint>
  <joint name="left_rear_thigh" type="revolute">
    <parent link="left_rear_hip_link" />
    <child link="left_rear_thigh_link" />
    <origin xyz="0.05 0 0" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.9" upper="0.8" effort="2.11" velocity="7.5" />
  </joint>
  <joint name="left_rear_knee" type="revolute">
    <parent link="left_rear_thigh_link" />
    <child link="left_rear_shin_link" />
    <origin xyz="0.0787846202 0 0.0138918542" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.75" upper="0.75" effort="2.11" velocity="7.5" />
  </joint>
  <joint name="left_rear_ankle" type="fixed">
    <parent link="left_rear_shin_link" />
    <child link="left_rear_foot" />
    <origin xyz="0.0167007721 0 -0.118832168" rpy="0 0 0" />
  </joint>
  <joint name="right_rear_hip" type="revolute">
    <parent link="base_link" />
    <child link="right_rear_hip_link" />
    <origin xyz="-0.11 -0.06 0" rpy="0 0 -2.18166156" />
    <axis xyz="0 0 1" />
    <limit lower="-0.46" upper="0.46" effort="2.11" velocity="7.5" />
  </joint>
  <joint name="right_rear_thigh" type="revolute">
    <parent link="right_rear_hip_link" />
    <child link="right_rear_thigh_link" />
    <origin xyz="0.05 0 0" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.9" upper="0.8" effort="2.11" velocity="7.5" />
  </joint>
  <joint name="right_rear_knee" type="revolute">
    <parent link="right_rear_thigh_link" />
    <child link="right_rear_shin_link" />
    <origin xyz="0.0787846202 0 0.0138918542" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.75" upper="0.75" effort="2.11" velocity="7.5" />
  </joint>
  <joint name="right_rear_ankle" type="fixed">
    <parent link="right_rear_shin_link" />
    <child link="right_rear_foot" />
    <origin xyz="0.0167007721 0 -0.118832168" rpy="0 0 0" />
  </joint>
</robot>
