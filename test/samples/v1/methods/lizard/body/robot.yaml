# The body that this run evolved.
format_version: 1
name: lizard_evolved
urdf: "robot.urdf"
legs:
  - name: left_1
    joints: [left_1_swing, left_1_lift]
    foot: left_1_foot
    stance: [0.0, 0.0]
  - name: right_1
    joints: [right_1_swing, right_1_lift]
    foot: right_1_foot
    stance: [0.0, 0.0]
spine: [spine_1_yaw, spine_1_pitch]
tail: [tail_1_yaw, tail_1_pitch]
servo: "xl430-w250"
servos:
  - name: "xl430-w250"
    stall_torque: 1.4
    no_load_speed: 6.0
    mass: 0.0572
    travel: 6.28
    feedback: load
    source: "ROBOTIS e-Manual, at 11.1 V"
sensors: [imu, odometry]
