# The settings of this run.
format_version: 1
robot: "robot/robot.yaml"
controller: sine
controller_options:
  frequency: [0.3, 3.5]
  force: false
optimizer: krcah
optimizer_options:
  elites: 1
  mutated: 0.5
  mutated_after_crossover: 0.5
  selection: universal
  tournament: 4
  truncation: 0.2
  mutation: parameters
  chance: 0.3333333333333333
  geometric: 0.5
task: flag
task_options:
  stop_on_fall: true
  limits:
    spin: 10.0
    speed: 100.0
    joint_error: 0.1
    contacts: 5
  trapped_window: 0.0
  trapped_patience: 0.0
  flag: [0.0, 4.0]
  radius: 0.5
  alpha: 1.0
  beta: 1.0
shape: false
freeze:
  "top.amplitude": 0.2
share:
  - [frequency]
terrain: [flat]
engine: mujoco
coarse: false
nominal: false
shared_draws: true
seed: 0
generations: 1
population: 4
islands: 1
migration_interval: 10
migrants: 2
episodes: 1
seconds: 0.5
rate: 50.0
finalists: 1
final_episodes: 1
