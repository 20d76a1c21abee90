# A gaitsmith gait: the parameters of the controller node. See docs/files.md.
/**:
  ros__parameters:
    format_version: 1
    controller: sine
    rate: 50.0
    joints: [head_left, head_right, head_top, tail_left, tail_right, tail_top]
    made:
      command: "gaitsmith evolve springy_snake --generations 25"
      version: "0.1.0"
      generations: 25
      fitness: 7.3528
      task: distance
      task_options:
        limits:
          contacts: "5"
    speeds:
      forward: [0.13393, 0.26786, 0.40179, 0.53572]
      backward: [0.13393, 0.26786, 0.40179, 0.53572]
      sideways: [0.0, 0.0, 0.0, 0.0]
      turn: [0.0, 0.0, 0.0, 0.0]
    weights:
      frequency: 1.0
      tempos: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0]
      amplitudes: [0.54497, 0.53905, 0.5706, 0.20211, 0.0974, 0.32135]
      offsets: [0.53652, 0.37266, 0.39414, 0.02224, 0.04938, 0.02189]
      phases: [4.53605, 3.90492, 3.9041, 3.25186, 3.67327, 3.20977]
      pace: 1.9
      stance: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
    robot:
      name: springy_snake
      file: ""
      fingerprint:
        mass: 8.0
        stall: [200.0, 200.0, 200.0, 200.0, 200.0, 200.0]
        speed: [11.4, 11.4, 11.4, 11.4, 11.4, 11.4]
        stance: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
        ranges: [-0.5382, 1.2618, -0.5382, 1.2618, -0.6201, 1.1799, -0.5382, 1.2618, -0.5382,
          1.2618, -0.6201, 1.1799]
        origins: [0.2, 0.35, -0.1667, 0.2, -0.35, -0.1667, 0.2, 0.0, 0.3333, -0.2, 0.35, -0.1667,
          -0.2, -0.35, -0.1667, -0.2, 0.0, 0.3333]
        axes: [0.8805, -0.4741, 0.0, 0.8805, 0.4741, 0.0, 0.7926, 0.0, -0.6097, -0.8805, -0.4741,
          0.0, -0.8805, 0.4741, 0.0, -0.7926, 0.0, -0.6097]
        feet: [0.0, 0.0, 0.0, 0.85, 0.0, -0.1667, -0.85, 0.0, -0.1667]
