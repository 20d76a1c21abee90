# The settings of this run.
format_version: 1
robot: "robot/robot.yaml"
controller: neural_cpg
controller_options:
  small: false
optimizer: "cma-es"
task: forward
task_options:
  stop_on_fall: true
terrain: [flat]
engine: mujoco
nominal: false
shared_draws: true
seed: 0
generations: 1
population: 4
episodes: 2
seconds: 0.5
rate: 50.0
finalists: 1
final_episodes: 1
