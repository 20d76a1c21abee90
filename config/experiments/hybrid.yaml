# Teaches the shipped quadruped gait reflexes for rough ground. See docs/hybrid.md.
format_version: 1
robot: quadruped
controller: hybrid
start: quadruped
terrain: [rough]
