# Made the shipped spider gait: a small network and the evolution strategy. See docs/bishop.md.
format_version: 1
robot: spider
controller: perceptron
controller_options:
  history: 0
  senses: [set_point, clock, direction, tilt]
optimizer: es
task: straight
terrain: [bishop]
population: 64
episodes: 2
rate: 83.3333
seconds: 5
minutes: 20
final_episodes: 12
