# A rigid back, four hooves on three muscles each, and a head on four.
# In metres and hertz. docs/organisms.md has the rules.
format_version: 1
name: horse
muscles:
  front_l_fore:  {ends: [l1, front_l], amplitude: 0.1, first: lengthen, stops: [0.52, 0.96]}
  front_l_aft:   {ends: [l2, front_l], amplitude: 0.1, first: shorten, stops: [0.60, 1.04]}
  front_l_inner: {ends: [withers, front_l], amplitude: 0, first: shorten, stops: [0.71, 1.15]}
  rear_l_fore:   {ends: [l2, rear_l], amplitude: 0.1, first: shorten, stops: [0.60, 1.04]}
  rear_l_aft:    {ends: [l3, rear_l], amplitude: 0.1, first: lengthen, stops: [0.52, 0.96]}
  rear_l_inner:  {ends: [croup, rear_l], amplitude: 0, first: lengthen, stops: [0.71, 1.15]}
  front_r_fore:  {ends: [r1, front_r], amplitude: 0.1, first: shorten, stops: [0.52, 0.96]}
  front_r_aft:   {ends: [r2, front_r], amplitude: 0.1, first: lengthen, stops: [0.60, 1.04]}
  front_r_inner: {ends: [withers, front_r], amplitude: 0, first: lengthen, stops: [0.71, 1.15]}
  rear_r_fore:   {ends: [r2, rear_r], amplitude: 0.1, first: lengthen, stops: [0.60, 1.04]}
  rear_r_aft:    {ends: [r3, rear_r], amplitude: 0.1, first: shorten, stops: [0.52, 0.96]}
  rear_r_inner:  {ends: [croup, rear_r], amplitude: 0, first: shorten, stops: [0.71, 1.15]}
  neck_left:     {ends: [l1, head], amplitude: 0, first: lengthen, stops: [0.64, 0.88]}
  neck_right:    {ends: [r1, head], amplitude: 0, first: lengthen, stops: [0.64, 0.88]}
  neck_upper:    {ends: [neck, head], amplitude: 0, first: lengthen, stops: [0.48, 0.72]}
  neck_lower:    {ends: [withers, head], amplitude: 0, first: lengthen, stops: [0.66, 0.90]}
rods:
  - [l1, l2, l3, croup, r3, r2, r1, withers, l1]
  - [neck, withers, croup]
nodes:
  l1:      [0.85, 0.5, 0.75]
  l2:      [0, 0.5, 0.75]
  l3:      [-0.85, 0.5, 0.75]
  r1:      [0.85, -0.5, 0.75]
  r2:      [0, -0.5, 0.75]
  r3:      [-0.85, -0.5, 0.75]
  withers: [0.5, 0, 0.85]
  croup:   [-0.5, 0, 0.85]
  neck:    [0.6, 0, 1.25]
  head:    [1.2, 0, 1.2]
  front_l: [0.5, 0.55, 0.1]
  rear_l:  [-0.5, 0.55, 0.1]
  front_r: [0.5, -0.55, 0.1]
  rear_r:  [-0.5, -0.55, 0.1]
