# Krčah's search, with his best settings. Any organism's file takes these. See docs/organisms.md.
format_version: 1
robot: pyramids
controller: sine
controller_options:
  frequency: [0.05, 2]
optimizer: krcah
task: distance
task_options:
  limits: {contacts: 5}
freeze:
  frequency: 1
population: 300
seconds: 10
minutes: 5
finalists: 8
final_episodes: 5
