# Steadies the gait that horse_flag found: give it with --start. See docs/organisms.md.
format_version: 1
robot: horse
controller: sine
controller_options:
  frequency: [0.05, 2]
task: flag
task_options:
  flag: [0, 4]
  limits: {contacts: 5}
freeze:
  frequency: 1
population: 32
episodes: 3
seconds: 10
generations: 40
final_episodes: 8
