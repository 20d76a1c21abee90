# A rigid back, four hooves on three muscles each, and a head on four.
# In metres and hertz. docs/organisms.md has the rules.
format_version: 1
name: horse
muscles:
  front_l_fore:  {ends: [l1, front_l], amplitude: 0.1, first: lengthen, stops: [0.65, 0.97]}
  front_l_aft:   {ends: [l2, front_l], amplitude: 0.1, first: shorten, stops: [0.84, 1.16]}
  front_l_inner: {ends: [withers, front_l], amplitude: 0, first: shorten, stops: [0.87, 1.19]}
  rear_l_fore:   {ends: [l2, rear_l], amplitude: 0.1, first: shorten, stops: [0.84, 1.16]}
  rear_l_aft:    {ends: [l3, rear_l], amplitude: 0.1, first: lengthen, stops: [0.65, 0.97]}
  rear_l_inner:  {ends: [croup, rear_l], amplitude: 0, first: lengthen, stops: [0.87, 1.19]}
  front_r_fore:  {ends: [r1, front_r], amplitude: 0.1, first: shorten, stops: [0.65, 0.97]}
  front_r_aft:   {ends: [r2, front_r], amplitude: 0.1, first: lengthen, stops: [0.84, 1.16]}
  front_r_inner: {ends: [withers, front_r], amplitude: 0, first: lengthen, stops: [0.87, 1.19]}
  rear_r_fore:   {ends: [r2, rear_r], amplitude: 0.1, first: lengthen, stops: [0.84, 1.16]}
  rear_r_aft:    {ends: [r3, rear_r], amplitude: 0.1, first: shorten, stops: [0.65, 0.97]}
  rear_r_inner:  {ends: [croup, rear_r], amplitude: 0, first: shorten, stops: [0.87, 1.19]}
  neck_left:     {ends: [l1, head], amplitude: 0, first: lengthen, stops: [0.71, 0.87]}
  neck_right:    {ends: [r1, head], amplitude: 0, first: lengthen, stops: [0.71, 0.87]}
  neck_upper:    {ends: [neck, head], amplitude: 0, first: lengthen, stops: [0.68, 0.84]}
  neck_lower:    {ends: [withers, head], amplitude: 0, first: lengthen, stops: [0.64, 0.80]}
rods:
  - [l1, withers, r1]
  - [l2, neck, r2]
  - [l3, croup, r3]
  - [withers, neck, croup, withers]
nodes:
  l1:      [0.65, 0.5, 0.9]
  l2:      [0, 0.5, 0.9]
  l3:      [-0.65, 0.5, 0.9]
  r1:      [0.65, -0.5, 0.9]
  r2:      [0, -0.5, 0.9]
  r3:      [-0.65, -0.5, 0.9]
  withers: [0.35, 0, 0.9]
  croup:   [-0.35, 0, 0.9]
  neck:    [0, 0, 1.4]
  head:    [0.75, 0, 1.5]
  front_l: [0.6, 0.6, 0.1]
  rear_l:  [-0.6, 0.6, 0.1]
  front_r: [0.6, -0.6, 0.1]
  rear_r:  [-0.6, -0.6, 0.1]
