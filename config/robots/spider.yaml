# Bishop's quadruped (2008): the limits of his Table 4.2, and the actuator of his section 4.8.
# Each episode draws every dimension anew. One number in place of a pair fixes it.
format_version: 1
name: spider
actuators:
  stiffness: 1100           # N/m
  knee_stiffness: 1500
  damping: 30               # N s/m
  max_speed: 0.35           # m/s, of the set point
  max_acceleration: 2.9     # m/s^2
spider:
  upper_radius: [0.22, 0.27]        # UCR: half the side of the upper plate
  mount_offset: [0.018, 0.022]      # VAO: of a swing actuator, from the middle of that side
  rise: [0.18, 0.22]                # RISE: between the plates
  lower_radius: [0.085, 0.12]       # LCR
  thigh_length: [0.27, 0.32]        # ULL
  shin_length: [0.22, 0.27]         # LLL
  ball_distance: [0.22, 0.27]       # IBR: from the hip to where the swing actuators meet
  lever_length: [0.14, 0.15]        # RBR
  knee_rod: [0.18, 0.22]            # KLL
  knee_crank: [0.09, 0.11]          # KBR
  thickness: [0.025, 0.028]         # THICK
  foot_radius: [0.035, 0.055]       # FBR
  thigh_raise: [0.25, 0.3]          # ULZA, rad
  lever_roll: [0.37, 0.42]          # LRZA
  knee_bend: [1.3, 1.7]             # LLZA
  upper_mass: [1.8, 2.2]            # UPM
  lower_mass: [0.9, 1.1]            # LPM
  tube_density: [0.18, 0.22]        # LINDENS, kg/m
  thigh_mass: [0.46, 0.52]          # ULM
  foot_mass: [0.17, 0.22]           # FBM
  swing_sleeve_mass: [0.4, 0.52]    # VABM
  swing_rod_mass: [0.09, 0.12]      # VATM
  twist_sleeve_mass: [0.38, 0.42]   # RABM
  twist_rod_mass: [0.077, 0.1]      # RATM
