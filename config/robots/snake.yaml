# A lizard with no legs and no tail, which slides along its length and grips across it.
format_version: 1
name: snake
servo: xl430-w250
sensors: [imu, odometry]
lizard:
  leg_pairs: 0
  tail: false
  friction_along: 0.05      # across, it is rubber's 0.8
  modules: 8
