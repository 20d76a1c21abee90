format_version: 1
name: quadruped
servo: sts3215
servos:
  - name: sts3215
    stall_torque: 1.91
    no_load_speed: 4.4
    mass: 0.055
    travel: 6.28
    feedback: load
    stiffness: 17.8
    rotor_inertia: 0.0284
    backlash: 0.0157
    source: "Feetech wiki, 7.4 V model C001; stiffness and inertia from Rhoban's BAM fit; backlash from Robonine"
sensors: [imu]
style: upright
legs: 4
trunk_length: 0.24
trunk_width: 0.13
trunk_height: 0.05
trunk_mass: 0.55
hip_spread: 1.0
hip_track: 1.0
hip_shift: 0.0
hip_length: 0.05
thigh_length: 0.11
shin_length: 0.11
leg_mass: 0.06
