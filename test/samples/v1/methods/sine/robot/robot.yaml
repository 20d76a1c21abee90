format_version: 1
name: braga
urdf: "robot.urdf"
legs:
  - name: left_hind
    joints: [left_hind_upper, left_hind_lower]
    foot: left_hind_foot
    stance: [0.0, 0.0]
  - name: left_front
    joints: [left_front_upper, left_front_lower]
    foot: left_front_foot
    stance: [0.0, 0.0]
  - name: right_hind
    joints: [right_hind_upper, right_hind_lower]
    foot: right_hind_foot
    stance: [0.0, 0.0]
  - name: right_front
    joints: [right_front_upper, right_front_lower]
    foot: right_front_foot
    stance: [0.0, 0.0]
servo: joint_motor
servos:
  - name: joint_motor
    stall_torque: 5.0
    no_load_speed: 20.0
    feedback: position
    stiffness: 6.0
    rotor_inertia: 0.0005
    latency: 0.0
    backlash: 0.0
sensors: []
