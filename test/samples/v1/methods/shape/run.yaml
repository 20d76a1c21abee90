# The settings of this run.
format_version: 1
robot: "robot/robot.yaml"
controller: cpg
optimizer: "cma-es"
task: forward
task_options:
  stop_on_fall: true
  trapped_window: 0.0
  trapped_patience: 0.0
shape: true
terrain: [flat]
engine: mujoco
coarse: false
nominal: false
shared_draws: true
seed: 0
generations: 1
population: 4
islands: 2
migration_interval: 10
migrants: 2
episodes: 2
seconds: 0.5
rate: 50.0
finalists: 1
final_episodes: 1
