# Krčah's horse, bred to reach a flag at its side. See docs/organisms.md.
format_version: 1
robot: horse
controller: sine
controller_options:
  frequency: [0.05, 2]
optimizer: krcah
optimizer_options:
  selection: truncation
  truncation: 0.15
task: flag
task_options:
  flag: [0, 4]              # m ahead and to the left
  limits: {contacts: 5}
freeze:
  frequency: 1
population: 144
seconds: 10
generations: 36
finalists: 8
final_episodes: 5
