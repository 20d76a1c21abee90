# Krčah's horse, bred for distance. Sixteen muscles need a harder selection than his.
# See docs/organisms.md.
format_version: 1
robot: horse
controller: sine
controller_options:
  frequency: [0.05, 2]
optimizer: krcah
optimizer_options:
  selection: truncation
  truncation: 0.15
task: distance
task_options:
  limits: {contacts: 5}
freeze:
  frequency: 1
population: 144
seconds: 10
generations: 60
finalists: 8
final_episodes: 5
