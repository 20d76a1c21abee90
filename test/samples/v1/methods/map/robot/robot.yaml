format_version: 1
name: quadruped
urdf: "robot.urdf"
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
servos:
  - name: sts3215
    stall_torque: 1.91
    no_load_speed: 4.4
    mass: 0.055
    travel: 6.28
    feedback: load
    stiffness: 17.8
    rotor_inertia: 0.0284
    backlash: 0.0157
    source: "Feetech wiki, 7.4 V model C001; stiffness and inertia from Rhoban's BAM fit; backlash from Robonine"
sensors: [imu]
