# Bishop's own run (2008): 30 perceptrons that remember 250 ticks, bred by his algorithm.
# His other run had 150 perceptrons and a history of 150. See docs/bishop.md.
format_version: 1
robot: spider
controller: perceptron
controller_options:
  perceptrons: 30
  history: 250
  senses: [position, load, direction]
  wiring: random
  memory: 0             # spare outputs
optimizer: bishop
task: bishop
task_options:
  strike_penalty: 0.05
  strike_rise: 0        # for example 0.001 a generation
  drift: 0              # for example 0.005 rad a generation
terrain: [bishop]
shared_draws: false     # every individual gets a body and a start of its own
population: 40
rate: 83.3333           # his step of 0.012 s
seconds: 24             # 2000 of them
minutes: 60
final_episodes: 6
