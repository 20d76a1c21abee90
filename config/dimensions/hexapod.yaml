# The shipped hexapod, in metres and kilograms. Copy this, put in your own measurements, and run
#   gaitsmith generate FILE --out DIR
format_version: 1
name: hexapod
style: sprawled
legs: 6
servo: ds3218
trunk_length: 0.24
trunk_width: 0.12
trunk_height: 0.045
trunk_mass: 0.62     # frame, battery and electronics, without servos
hip_length: 0.05     # from a leg's first axis to its second
thigh_length: 0.08
shin_length: 0.12    # from the knee to the centre of the foot
leg_mass: 0.05       # one leg's brackets, without servos
