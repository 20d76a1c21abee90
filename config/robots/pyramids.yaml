# Two pyramids on one face: one of rods, and one of three muscles.
# In metres and hertz. docs/organisms.md has the rules.
format_version: 1
name: pyramids
muscles:
  left:  {ends: [left, tip], amplitude: 0.15, first: lengthen}
  right: {ends: [right, tip], amplitude: 0.15, first: lengthen}
  top:   {ends: [top, tip], amplitude: 0.25, first: shorten}
rods:
  - [left, right, top, left]
  - [left, back, right]
  - [back, top]
nodes:
  back:  [-0.6, 0, 0.1]
  left:  [0, 0.55, 0.1]
  right: [0, -0.55, 0.1]
  top:   [0, 0, 0.75]
  tip:   [0.75, 0, 0.1]
