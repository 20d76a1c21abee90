format_version: 1
size: [4.0, 2.0]
start: [-1.5, 0.0]
heights:
  - [0.0, 0.02, 0.05, 0.0]
  - [0.0, 0.01, 0.04, 0.0]
