# Price's 23-neuron circuit (2021) on the hexapod, with all that he leaves open evolved.
# See docs/price.md.
format_version: 1
robot: hexapod
controller: neural_cpg
controller_options:
  phase: 180            # degrees: 180 is the tripod, 90 the ripple, 60 the wave; omit to evolve it
  small: false          # true for the circuit of 14 neurons
task: steering
population: 24
generations: 30
finalists: 3
