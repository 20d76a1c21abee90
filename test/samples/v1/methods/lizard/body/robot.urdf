<?xml version="1.0"?>
<robot name="lizard_evolved">
  <link name="base_link">
    <inertial>
      <origin xyz="-0.00930556051 0 0" rpy="0 0 0" />
      <mass value="0.400669678" />
      <inertia ixx="0.000174989414" ixy="0" ixz="0" iyy="0.000338773309" iyz="0" izz="0.000427205809" />
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 1.57079633 0" />
      <geometry>
        <capsule radius="0.028" length="0.062365592" />
      </geometry>
      <material name="rgba_a6926fff">
        <color rgba="0.65108 0.5718128 0.4368912 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.045182796 0.014 0.018" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.007" />
      </geometry>
      <material name="rgba_141417ff">
        <color rgba="0.08 0.08 0.09 1" />
      </material>
    </visual>
    <visual>
      <origin xyz="0.045182796 -0.014 0.018" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.007" />
      </geometry>
      <material name="rgba_141417ff">
        <color rgba="0.08 0.08 0.09 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 1.57079633 0" />
      <geometry>
        <capsule radius="0.028" length="0.062365592" />
      </geometry>
    </collision>
  </link>
  <link name="imu_link" />
  <link name="left_1_knuckle">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.0572" />
      <inertia ixx="9.24733333e-06" ixy="0" ixz="0" iyy="1.10205333e-05" iyz="0" izz="9.24733333e-06" />
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.034 0.028 0.034" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="left_1_leg">
    <inertial>
      <origin xyz="0 0.061741773 0" rpy="0 0 0" />
      <mass value="0.0246967092" />
      <inertia ixx="3.16842029e-05" ixy="0" ixz="0" iyy="6.0506938e-07" iyz="0" izz="3.16842029e-05" />
    </inertial>
    <visual>
      <origin xyz="0 0.061741773 0" rpy="-1.57079633 1.57079633 0" />
      <geometry>
        <cylinder radius="0.007" length="0.123483546" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
  </link>
  <link name="left_1_foot">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.005" />
      <inertia ixx="3.38e-07" ixy="0" ixz="0" iyy="3.38e-07" iyz="0" izz="3.38e-07" />
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.013" />
      </geometry>
      <material name="rgba_141417ff">
        <color rgba="0.08 0.08 0.09 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.013" />
      </geometry>
    </collision>
  </link>
  <link name="right_1_knuckle">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.0572" />
      <inertia ixx="9.24733333e-06" ixy="0" ixz="0" iyy="1.10205333e-05" iyz="0" izz="9.24733333e-06" />
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.034 0.028 0.034" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="right_1_leg">
    <inertial>
      <origin xyz="0 -0.059385182 0" rpy="0 0 0" />
      <mass value="0.0237540728" />
      <inertia ixx="2.82146905e-05" ixy="0" ixz="0" iyy="5.8197478e-07" iyz="0" izz="2.82146905e-05" />
    </inertial>
    <visual>
      <origin xyz="0 -0.059385182 0" rpy="1.57079633 1.57079633 0" />
      <geometry>
        <cylinder radius="0.007" length="0.118770364" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
  </link>
  <link name="right_1_foot">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.005" />
      <inertia ixx="3.38e-07" ixy="0" ixz="0" iyy="3.38e-07" iyz="0" izz="3.38e-07" />
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.013" />
      </geometry>
      <material name="rgba_141417ff">
        <color rgba="0.08 0.08 0.09 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.013" />
      </geometry>
    </collision>
  </link>
  <link name="spine_1_knuckle">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.0572" />
      <inertia ixx="9.24733333e-06" ixy="0" ixz="0" iyy="1.10205333e-05" iyz="0" izz="9.24733333e-06" />
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.034 0.028 0.034" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="module_2">
    <inertial>
      <origin xyz="-0.0923538361 0 0" rpy="0 0 0" />
      <mass value="0.136182032" />
      <inertia ixx="4.02082899e-05" ixy="0" ixz="0" iyy="0.000192182275" iyz="0" izz="0.000190409075" />
    </inertial>
    <visual>
      <origin xyz="-0.06503672 0 0" rpy="0 1.57079633 0" />
      <geometry>
        <capsule radius="0.028" length="0.06207344" />
      </geometry>
      <material name="rgba_a6926fff">
        <color rgba="0.65108 0.5718128 0.4368912 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="-0.06503672 0 0" rpy="0 1.57079633 0" />
      <geometry>
        <capsule radius="0.028" length="0.06207344" />
      </geometry>
    </collision>
  </link>
  <link name="tail_1_knuckle">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.0572" />
      <inertia ixx="9.24733333e-06" ixy="0" ixz="0" iyy="1.10205333e-05" iyz="0" izz="9.24733333e-06" />
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.034 0.028 0.034" />
      </geometry>
      <material name="rgba_383d47ff">
        <color rgba="0.22 0.24 0.28 1" />
      </material>
    </visual>
  </link>
  <link name="tail_1_link">
    <inertial>
      <origin xyz="-0.11187 0 0" rpy="0 0 0" />
      <mass value="0.044748" />
      <inertia ixx="1.096326e-06" ixy="0" ixz="0" iyy="0.000187220365" iyz="0" izz="0.000187220365" />
    </inertial>
    <visual>
      <origin xyz="-0.11187 0 0" rpy="-3.14159265 1.57079633 0" />
      <geometry>
        <cylinder radius="0.007" length="0.22374" />
      </geometry>
      <material name="rgba_949eadff">
        <color rgba="0.58 0.62 0.68 1" />
      </material>
    </visual>
  </link>
  <link name="tail_1_tip">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.06067" />
      <inertia ixx="4.101292e-06" ixy="0" ixz="0" iyy="4.101292e-06" iyz="0" izz="4.101292e-06" />
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.013" />
      </geometry>
      <material name="rgba_141417ff">
        <color rgba="0.08 0.08 0.09 1" />
      </material>
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <sphere radius="0.013" />
      </geometry>
    </collision>
  </link>
  <joint name="imu_link_mount" type="fixed">
    <parent link="base_link" />
    <child link="imu_link" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <joint name="left_1_swing" type="revolute">
    <parent link="base_link" />
    <child link="left_1_knuckle" />
    <origin xyz="0 0.028 0" rpy="-0.44404 0 0" />
    <axis xyz="0 0 -1" />
    <limit lower="-0.8" upper="0.8" effort="1.4" velocity="6" />
  </joint>
  <joint name="left_1_lift" type="revolute">
    <parent link="left_1_knuckle" />
    <child link="left_1_leg" />
    <origin xyz="0 0 0" rpy="0 0 0" />
    <axis xyz="1 0 0" />
    <limit lower="-0.8" upper="0.8" effort="1.4" velocity="6" />
  </joint>
  <joint name="left_1_foot_mount" type="fixed">
    <parent link="left_1_leg" />
    <child link="left_1_foot" />
    <origin xyz="0 0.123483546 0" rpy="0 0 0" />
  </joint>
  <joint name="right_1_swing" type="revolute">
    <parent link="base_link" />
    <child link="right_1_knuckle" />
    <origin xyz="0 -0.028 0" rpy="0.44404 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="-0.8" upper="0.8" effort="1.4" velocity="6" />
  </joint>
  <joint name="right_1_lift" type="revolute">
    <parent link="right_1_knuckle" />
    <child link="right_1_leg" />
    <origin xyz="0 0 0" rpy="0 0 0" />
    <axis xyz="-1 0 0" />
    <limit lower="-0.8" upper="0.8" effort="1.4" velocity="6" />
  </joint>
  <joint name="right_1_foot_mount" type="fixed">
    <parent link="right_1_leg" />
    <child link="right_1_foot" />
    <origin xyz="0 -0.118770364 0" rpy="0 0 0" />
  </joint>
  <joint name="spine_1_yaw" type="revolute">
    <parent link="base_link" />
    <child link="spine_1_knuckle" />
    <origin xyz="-0.065182796 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="-0.9" upper="0.9" effort="1.4" velocity="6" />
  </joint>
  <joint name="spine_1_pitch" type="revolute">
    <parent link="spine_1_knuckle" />
    <child link="module_2" />
    <origin xyz="0 0 0" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.5" upper="0.5" effort="1.4" velocity="6" />
  </joint>
  <joint name="tail_1_yaw" type="revolute">
    <parent link="module_2" />
    <child link="tail_1_knuckle" />
    <origin xyz="-0.13007344 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="-0.9" upper="0.9" effort="1.4" velocity="6" />
  </joint>
  <joint name="tail_1_pitch" type="revolute">
    <parent link="tail_1_knuckle" />
    <child link="tail_1_link" />
    <origin xyz="0 0 0" rpy="0 0 0" />
    <axis xyz="0 1 0" />
    <limit lower="-0.5" upper="0.5" effort="1.4" velocity="6" />
  </joint>
  <joint name="tail_1_tip_mount" type="fixed">
    <parent link="tail_1_link" />
    <child link="tail_1_tip" />
    <origin xyz="-0.22374 0 0" rpy="0 0 0" />
  </joint>
</robot>
