# The round ladder tumbles by luck, so it takes two episodes and a harder selection than Krčah's.
# See docs/organisms.md.
format_version: 1
robot: round_ladder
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
population: 96
episodes: 2
seconds: 10
generations: 40
finalists: 8
final_episodes: 5
