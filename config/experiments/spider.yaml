# Made the shipped spider gait: 17 perceptrons and the evolution strategy. See docs/bishop.md.
format_version: 1
robot: spider
controller: perceptron
controller_options:
  history: 0
  senses: [set_point, clock, tilt, load]
  symmetry: together
  frequency: [0.45, 1.4]
optimizer: es
optimizer_options:
  step: 0.22
task: bishop
task_options:
  strike_penalty: 0.1
terrain: [bishop]
population: 40
episodes: 2
rate: 83.3333
seconds: 8
generations: 300
final_episodes: 12
