<?xml version="1.0"?>
<!-- A sprawled quadruped with the usual faults: a dummy root, a trunk mesh in millimetres, a missing
     visual mesh, a sensor from another package, placeholder inertias and limits, and old syntax. -->
<robot name="crawler" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:arg name="shin" default="0.09"/>
  <xacro:include filename="$(find crawler_description)/urdf/crawler_leg.xacro"/>
  <xacro:include filename="$(find some_camera)/urdf/camera.xacro"/>
  <link name="base_link"/>
  <joint name="base_joint" type="fixed">
    <parent link="base_link"/>
    <child link="shell"/>
  </joint>
  <link name="shell">
    <inertial>
      <mass value="0.6"/>
      <inertia ixx="1" iyy="1" izz="1" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual>
      <geometry><mesh filename="package://crawler_description/meshes/shell.stl"/></geometry>
    </visual>
    <collision>
      <geometry><mesh filename="file://$(find crawler_description)/meshes/shell.stl"/></geometry>
    </collision>
  </link>
  <xacro:camera parent="shell"/>
  <xacro:leg name="a" end="1" side="1"/>
  <xacro:leg name="b" end="-1" side="1"/>
  <xacro:leg name="c" end="1" side="-1"/>
  <leg name="d" end="-1" side="-1"/>
</robot>
