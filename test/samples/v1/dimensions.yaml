# The shipped quadruped, in metres and kilograms. hexapod.yaml explains the keys.
format_version: 1
name: quadruped
style: upright
legs: 4
servo: sts3215
trunk_length: 0.24
trunk_width: 0.13
trunk_height: 0.05
trunk_mass: 0.55
hip_length: 0.05
thigh_length: 0.11
shin_length: 0.11
leg_mass: 0.06
