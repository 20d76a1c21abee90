# Generated with its URDF from config/dimensions/quadruped.yaml.
format_version: 1
name: quadruped
urdf: "../../urdf/quadruped.urdf"
legs:
  - name: left_front
    joints: [left_front_hip, left_front_thigh, left_front_knee]
    foot: left_front_foot
    stance: [0.0, 0.0, 0.0]
  - name: right_front
    joints: [right_front_hip, right_front_thigh, right_front_knee]
    foot: right_front_foot
    stance: [0.0, 0.0, 0.0]
  - name: left_rear
    joints: [left_rear_hip, left_rear_thigh, left_rear_knee]
    foot: left_rear_foot
    stance: [0.0, 0.0, 0.0]
  - name: right_rear
    joints: [right_rear_hip, right_rear_thigh, right_rear_knee]
    foot: right_rear_foot
    stance: [0.0, 0.0, 0.0]
servo: sts3215
sensors: [imu]
