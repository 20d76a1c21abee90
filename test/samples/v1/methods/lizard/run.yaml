# The settings of this run.
format_version: 1
robot: "robot/robot.yaml"
controller: serpentine
controller_options:
  dynamic_movement: false
optimizer: lizardbot
optimizer_options:
  cycle: 2
  recombination_rate: 0.77
  mutation_rate: 0.31
  pool: 9
  mate: any
  mutation: any
  asynchronous: true
task: lizard
task_options:
  stop_on_fall: true
  trapped_window: 10.0
  trapped_patience: 0.0
  hard_impact: 4.0
shape: true
freeze:
  modules: 2.0
  leg_pairs: 1.0
  uniform: "false"
terrain: [lizard_rough]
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
