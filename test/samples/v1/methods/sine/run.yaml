# The settings of this run.
format_version: 1
robot: "robot/robot.yaml"
controller: sine
controller_options:
  frequency: [0.3, 3.5]
  force: true
optimizer: braga
optimizer_options:
  elites: 2
  children: 0.6
  mutation_rate: 0.01
task: distance
task_options:
  stop_on_fall: true
terrain: [flat]
engine: mujoco
nominal: false
shared_draws: true
seed: 0
generations: 1
population: 4
episodes: 1
seconds: 0.5
rate: 50.0
finalists: 1
final_episodes: 1
