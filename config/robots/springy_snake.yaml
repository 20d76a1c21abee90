# A rigid middle, with a head and a tail on three muscles each.
# In metres and hertz. docs/organisms.md has the rules.
format_version: 1
name: springy_snake
muscles:
  head_left:  {ends: [front_left, head], amplitude: 0.1, first: shorten}
  head_right: {ends: [front_right, head], amplitude: 0.1, first: shorten}
  head_top:   {ends: [front_top, head], amplitude: 0.1, first: lengthen}
  tail_left:  {ends: [rear_left, tail], amplitude: 0.1, first: lengthen}
  tail_right: {ends: [rear_right, tail], amplitude: 0.1, first: lengthen}
  tail_top:   {ends: [rear_top, tail], amplitude: 0.1, first: shorten}
rods:
  - [front_left, front_right, front_top, front_left]
  - [rear_left, rear_right, rear_top, rear_left]
  - [front_left, rear_left]
  - [front_right, rear_right]
  - [front_top, rear_top]
nodes:
  head:        [0.85, 0, 0.1]
  tail:        [-0.85, 0, 0.1]
  front_left:  [0.2, 0.35, 0.1]
  front_right: [0.2, -0.35, 0.1]
  front_top:   [0.2, 0, 0.6]
  rear_left:   [-0.2, 0.35, 0.1]
  rear_right:  [-0.2, -0.35, 0.1]
  rear_top:    [-0.2, 0, 0.6]
