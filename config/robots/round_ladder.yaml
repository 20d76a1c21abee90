# A ladder bent into a wheel: two rigid arcs, with muscles across the gaps.
# In metres and hertz. docs/organisms.md has the rules.
format_version: 1
name: round_ladder
muscles:
  front_left:  {ends: [l4, l5], amplitude: 0.1, first: shorten, stops: [0.40, 1.10]}
  front_right: {ends: [r4, r5], amplitude: 0.1, first: shorten, stops: [0.40, 1.10]}
  rear_left:   {ends: [l1, l8], amplitude: 0.1, first: lengthen, stops: [0.40, 1.10]}
  rear_right:  {ends: [r1, r8], amplitude: 0.1, first: lengthen, stops: [0.40, 1.10]}
  front_cross: {ends: [l4, r5], amplitude: 0, first: lengthen, stops: [0.82, 1.52]}
  rear_cross:  {ends: [r1, l8], amplitude: 0, first: lengthen, stops: [0.82, 1.52]}
  left_brace:  {ends: [l1, l5], amplitude: 0, first: lengthen, stops: [1.15, 1.85]}
  right_brace: {ends: [r4, r8], amplitude: 0, first: lengthen, stops: [1.15, 1.85]}
rods:
  - [l1, l2, l3, l4]
  - [l5, l6, l7, l8]
  - [r1, r2, r3, r4]
  - [r5, r6, r7, r8]
  - [l1, r1]
  - [l2, r2]
  - [l3, r3]
  - [l4, r4]
  - [l5, r5]
  - [l6, r6]
  - [l7, r7]
  - [l8, r8]
nodes:
  l1: [-0.65, 0.45, 0.43]
  l2: [-0.257, 0.45, 0.1]
  l3: [0.257, 0.45, 0.1]
  l4: [0.65, 0.45, 0.43]
  l5: [0.65, 0.45, 1.18]
  l6: [0.257, 0.45, 1.51]
  l7: [-0.257, 0.45, 1.51]
  l8: [-0.65, 0.45, 1.18]
  r1: [-0.65, -0.45, 0.43]
  r2: [-0.257, -0.45, 0.1]
  r3: [0.257, -0.45, 0.1]
  r4: [0.65, -0.45, 0.43]
  r5: [0.65, -0.45, 1.18]
  r6: [0.257, -0.45, 1.51]
  r7: [-0.257, -0.45, 1.51]
  r8: [-0.65, -0.45, 1.18]
