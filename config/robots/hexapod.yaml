# Generated with its URDF from config/dimensions/hexapod.yaml.
format_version: 1
name: hexapod
urdf: "../../urdf/hexapod.urdf"
legs:
  - name: left_front
    joints: [left_front_hip, left_front_thigh, left_front_knee]
    foot: left_front_foot
    stance: [0.0, 0.0, 0.0]
  - name: right_front
    joints: [right_front_hip, right_front_thigh, right_front_knee]
    foot: right_front_foot
    stance: [0.0, 0.0, 0.0]
  - name: left_middle
    joints: [left_middle_hip, left_middle_thigh, left_middle_knee]
    foot: left_middle_foot
    stance: [0.0, 0.0, 0.0]
  - name: right_middle
    joints: [right_middle_hip, right_middle_thigh, right_middle_knee]
    foot: right_middle_foot
    stance: [0.0, 0.0, 0.0]
  - name: left_rear
    joints: [left_rear_hip, left_rear_thigh, left_rear_knee]
    foot: left_rear_foot
    stance: [0.0, 0.0, 0.0]
  - name: right_rear
    joints: [right_rear_hip, right_rear_thigh, right_rear_knee]
    foot: right_rear_foot
    stance: [0.0, 0.0, 0.0]
servo: ds3218
sensors: [imu]
