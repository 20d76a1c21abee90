format_version: 1
name: spider
actuators:
  stiffness: 1100.0
  knee_stiffness: 1500.0
  damping: 30.0
  max_speed: 0.35
  max_acceleration: 2.9
spider:
  upper_radius: [0.22, 0.27]
  mount_offset: [0.018, 0.022]
  rise: [0.18, 0.22]
  lower_radius: [0.085, 0.12]
  thigh_length: [0.27, 0.32]
  shin_length: [0.22, 0.27]
  ball_distance: [0.22, 0.27]
  lever_length: [0.14, 0.15]
  knee_rod: [0.18, 0.22]
  knee_crank: [0.09, 0.11]
  thickness: [0.025, 0.028]
  foot_radius: [0.035, 0.055]
  thigh_raise: [0.25, 0.3]
  lever_roll: [0.37, 0.42]
  knee_bend: [1.3, 1.7]
  upper_mass: [1.8, 2.2]
  lower_mass: [0.9, 1.1]
  tube_density: [0.18, 0.22]
  thigh_mass: [0.46, 0.52]
  foot_mass: [0.17, 0.22]
  swing_sleeve_mass: [0.4, 0.52]
  swing_rod_mass: [0.09, 0.12]
  twist_sleeve_mass: [0.38, 0.42]
  twist_rod_mass: [0.077, 0.1]
