# The settings of this run.
format_version: 1
robot: "robot/robot.yaml"
controller: perceptron
controller_options:
  history: 0
  memory: 0
  senses: [set_point, clock]
  wiring: tracking
  symmetry: together
optimizer: es
optimizer_options:
  step: 0.15
  half_life: 300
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
