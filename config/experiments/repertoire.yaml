# A map of the hexapod's gaits, for `gaitsmith adapt`. See docs/recovery.md.
format_version: 1
robot: hexapod
optimizer: map-elites
episodes: 1
generations: 400
