# Braga's search: sinusoids within his bounds, and his genetic algorithm. See docs/braga.md.
format_version: 1
robot: braga
controller: sine
controller_options:
  frequency: 4.5837       # his trot's 0.12 rad in 1/240 s
  amplitude: 0.4363       # 25 degrees
  offsets: [0, 0.4363]
  force: true
optimizer: braga
task: straight            # his other measure is `distance`
task_options:
  stop_on_fall: false
population: 30
rate: 125
generations: 40
