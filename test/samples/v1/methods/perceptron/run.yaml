# The settings of this run.
format_version: 1
robot: "robot/robot.yaml"
controller: perceptron
controller_options:
  perceptrons: 3
  history: 32
  memory: 1
  senses: [position, load, direction]
  wiring: random
optimizer: bishop
optimizer_options:
  replaced: 0.25
  mutation_rate: 0.1
  jitter: 0.05
task: bishop
task_options:
  stop_on_fall: false
  strike_penalty: 0.05
  strike_rise: 0.0
  drift: 0.01
terrain: [flat]
engine: mujoco
nominal: false
shared_draws: false
seed: 0
generations: 1
population: 4
episodes: 1
seconds: 0.5
rate: 50.0
finalists: 1
final_episodes: 1
