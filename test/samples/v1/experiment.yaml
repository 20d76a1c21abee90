format_version: 1
robot: quadruped
terrain: [flat, uneven]
generations: 12
population: 8
episodes: 1
seconds: 1.5
finalists: 2
final_episodes: 1
