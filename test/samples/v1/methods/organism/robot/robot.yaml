format_version: 1
name: pyramids
muscles:
  left:
    ends: [left, tip]
    amplitude: 0.15
    frequency: 1.0
    first: lengthen
    stops: [0.2, 2.0]
  right:
    ends: [right, tip]
    amplitude: 0.15
    frequency: 1.0
    first: lengthen
    stops: [0.2, 2.0]
  top:
    ends: [top, tip]
    amplitude: 0.25
    frequency: 1.0
    first: shorten
    stops: [0.2, 2.0]
rods:
  - [left, right, top, left]
  - [left, back, right]
  - [back, top]
nodes:
  back: [-0.6, 0.0, 0.1]
  left: [0.0, 0.55, 0.1]
  right: [0.0, -0.55, 0.1]
  top: [0.0, 0.0, 0.75]
  tip: [0.75, 0.0, 0.1]
