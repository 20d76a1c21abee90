# Krčah's horse, bred to reach a flag at its side. See docs/organisms.md.
format_version: 1
robot: horse
controller: sine
controller_options:
  frequency: [0.05, 2]
optimizer: krcah
task: flag
task_options:
  flag: [0, 4]              # m ahead and to the left
  limits: {contacts: 5}
freeze:
  frequency: 1
population: 300
seconds: 10
generations: 40
finalists: 8
final_episodes: 5
