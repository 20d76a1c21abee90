# The body that `gaitsmith evolve lizard --terrain lizard_uneven --generations 100` made.
format_version: 1
name: lizard_evolved
servo: "xl430-w250"
sensors: [imu, odometry]
lizard:
  uniform: true
  module_length: 0.11026
  ballast: 0.0204
  leg_pairs: 3
  leg_length: 0.09925
  leg_droop: 0.29109
  tail: true
  tail_length: 0.20794
  tail_mass: 0.06682
  blue: 0.68982
  tail_segments: 1
  modules: 5
