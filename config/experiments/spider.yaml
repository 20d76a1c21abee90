# Made the shipped spider gait: 17 perceptrons and the evolution strategy. See docs/bishop.md.
format_version: 1
robot: spider
controller: perceptron
controller_options:
  history: 0
  senses: [set_point, clock, tilt, load]
  symmetry: alternate
optimizer: es
optimizer_options:
  spread: 0.25
  step: 0.4
  half_life: 200
task: bishop
task_options:
  stop_on_fall: true
  strike_penalty: 0.2
terrain: [bishop]
population: 40
episodes: 2
rate: 83.3333
seconds: 6
minutes: 30
final_episodes: 12
