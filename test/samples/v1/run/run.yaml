# The settings of this run.
format_version: 1
robot: "robot/robot.yaml"
controller: cpg
optimizer: "cma-es"
task: forward
terrain: [flat, uneven]
engine: mujoco
nominal: false
seed: 0
generations: 12
population: 8
episodes: 1
seconds: 1.5
rate: 50.0
finalists: 2
final_episodes: 1
