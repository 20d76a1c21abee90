# A gaitsmith gait: the parameters of the controller node. See docs/files.md.
/**:
  ros__parameters:
    format_version: 1
    controller: sine
    rate: 50.0
    joints: [left_hind_upper, left_hind_lower, left_front_upper, left_front_lower, right_hind_upper,
      right_hind_lower, right_front_upper, right_front_lower]
    sensors: [joint_position]
    made:
      command: "gaitsmith evolve e.yaml --out sine --workers 1"
      version: "0.1.0"
      generations: 1
      fitness: 0.0111
      task: distance
    speeds:
      forward: [0.0239, 0.0336, 0.034, 0.0396]
      backward: [0.0]
      sideways: [0.0]
      turn: [0.0]
    weights:
      frequency: 1.36293
      amplitudes: [0.43248, 0.1485, 0.34853, 0.06041, 0.39752, 0.12827, 0.43351, 0.07784]
      offsets: [-0.21228, 0.14702, 0.21766, -0.16684, 0.18486, -0.2108, -0.21049, -0.18233]
      phases: [4.43797, 3.97268, 3.72064, 6.02155, 1.50148, 3.49536, 4.00209, 2.84329]
      force: 3.43072
      stiffness: [6.0, 6.0, 6.0, 6.0, 6.0, 6.0, 6.0, 6.0]
      pace: 0.3
      stance: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
    robot:
      name: braga
      file: "robot/robot.yaml"
      fingerprint:
        mass: 1.9
        stall: [5.0, 5.0, 5.0, 5.0, 5.0, 5.0, 5.0, 5.0]
        speed: [20.0, 20.0, 20.0, 20.0, 20.0, 20.0, 20.0, 20.0]
        stance: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
        ranges: [-2.4, 2.4, -2.4, 2.4, -2.4, 2.4, -2.4, 2.4, -2.4, 2.4, -2.4, 2.4, -2.4, 2.4, -2.4,
          2.4]
        origins: [-0.13, 0.08, -0.05, -0.13, 0.08, -0.1, 0.13, 0.08, -0.05, 0.13, 0.08, -0.1, -0.13,
          -0.08, -0.05, -0.13, -0.08, -0.1, 0.13, -0.08, -0.05, 0.13, -0.08, -0.1]
        axes: [0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0,
          0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0]
        feet: [-0.13, 0.08, -0.12, 0.13, 0.08, -0.12, -0.13, -0.08, -0.12, 0.13, -0.08, -0.12]
