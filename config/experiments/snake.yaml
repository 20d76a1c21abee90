# Lizardbot's search on a body that stays legless. See docs/lizardbot.md.
format_version: 1
robot: snake
controller: serpentine
optimizer: lizardbot
task: lizard
task_options:
  trapped_patience: 2
freeze:
  heading_gain: 0
  leg_pairs: start          # these two matter with --shape
  uniform: start
terrain: [lizard_smooth]
population: 16
seconds: 15
minutes: 3
