# A map of the hexapod's gaits, for `gaitsmith adapt`. See docs/recovery.md.
format_version: 1
robot: hexapod
optimizer: map-elites
nominal: true             # or a cell would go to whichever gait met the kindest draw
episodes: 1
seconds: 3
generations: 350
