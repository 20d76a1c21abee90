# Datasheet figures in SI units: N·m, rad/s, kg, rad. Listings and clones of the four PWM servos
# disagree, so treat theirs as nominal; where sources give two travels, the smaller stands here.
# Stiffness, rotor inertia, latency and backlash are ESTIMATES wherever an entry leaves them out:
# docs/actuators.md gives the rules.
format_version: 1
servos:
  - name: sg90
    stall_torque: 0.18
    no_load_speed: 10.5
    mass: 0.009
    travel: 2.09
    source: Tower Pro, at 4.8 V, as quoted by sellers
  - name: mg90s
    stall_torque: 0.22
    no_load_speed: 13.1
    mass: 0.0134
    travel: 3.14
    source: MG90S datasheet, at 6 V
  - name: mg996r
    stall_torque: 1.08
    no_load_speed: 7.0
    mass: 0.055
    travel: 2.09
    source: Tower Pro, at 6 V, as quoted by sellers
  - name: ds3218
    stall_torque: 2.11
    no_load_speed: 7.5
    mass: 0.060
    travel: 3.14
    source: seller's figures, at 6.8 V, 180° variant
  - name: ax-12a
    stall_torque: 1.5
    no_load_speed: 6.2
    mass: 0.0546
    travel: 5.23
    feedback: load
    source: ROBOTIS e-Manual, at 12 V
  - name: xl430-w250
    stall_torque: 1.4
    no_load_speed: 6.0
    mass: 0.0572
    travel: 6.28
    feedback: load
    source: ROBOTIS e-Manual, at 11.1 V
  - name: xl330-m288
    stall_torque: 0.52
    no_load_speed: 10.8
    mass: 0.018
    travel: 6.28
    feedback: load
    rotor_inertia: 0.0018
    source: ROBOTIS e-Manual, at 5 V; inertia from Rhoban's BAM fit
  - name: sts3215
    stall_torque: 1.91
    no_load_speed: 4.4
    mass: 0.055
    travel: 6.28
    feedback: load
    stiffness: 17.8
    rotor_inertia: 0.0284
    backlash: 0.0157
    source: Feetech wiki, 7.4 V model C001; stiffness and inertia from Rhoban's BAM fit; backlash from Robonine
  - name: sts3215-c018
    stall_torque: 2.94
    no_load_speed: 4.7
    mass: 0.055
    travel: 6.28
    feedback: load
    source: Feetech wiki, 12 V model C018
  - name: lx-16a
    stall_torque: 1.67
    no_load_speed: 6.5
    mass: 0.052
    travel: 4.18
    feedback: position
    source: Hiwonder, at 7.4 V, quoted second-hand
