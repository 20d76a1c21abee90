# The body that this run evolved.
format_version: 1
name: lizard_evolved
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
lizard:
  uniform: false
  layout:
    - size: 0.99062
      left_leg: 1.08414
      right_leg: 1.04276
    - size: 0.9884
      left_leg: 0.34918
      right_leg: 0.16052
  module_length: 0.1316
  ballast: 0.03996
  leg_pairs: 1
  leg_length: 0.1139
  leg_droop: 0.44404
  tail: true
  tail_length: 0.22374
  tail_mass: 0.06067
  blue: 0.39856
  tail_segments: 1
  modules: 2
