# Lizardbot's default body, in metres, kilograms and radians. docs/lizardbot.md has the ranges.
format_version: 1
name: lizard
servo: xl430-w250
sensors: [imu, odometry]    # add `range` for a look-ahead height sensor
lizard:
  uniform: true
  module_length: 0.12
  ballast: 0.03             # in each module, besides its frame and servos
  leg_pairs: 2
  leg_length: 0.1
  leg_droop: 0.4            # below level
  tail: true
  tail_length: 0.2
  tail_mass: 0.05
  tail_segments: 1          # more make it a jointed tail
  blue: 0.3                 # which only a mate cares about
  modules: 4
