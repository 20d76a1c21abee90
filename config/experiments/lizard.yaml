# Lizardbot's search, of shape and movement together. See docs/lizardbot.md.
format_version: 1
robot: lizard
controller: serpentine
optimizer: lizardbot
task: lizard
task_options:
  trapped_patience: 2       # time for dynamic movement to free it, where that is on
shape: true
freeze:
  heading_gain: 0           # the paper's lizard holds no heading
terrain: [lizard_smooth]
population: 16
seconds: 15
minutes: 5
finalists: 5
