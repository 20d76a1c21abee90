format_version: 1
name: lizard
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
  uniform: true
  module_length: 0.12
  ballast: 0.03
  leg_pairs: 2
  leg_length: 0.1
  leg_droop: 0.4
  tail: true
  tail_length: 0.2
  tail_mass: 0.05
  blue: 0.3
  tail_segments: 1
  modules: 4
