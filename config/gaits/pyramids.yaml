# A gaitsmith gait: the parameters of the controller node. See docs/files.md.
/**:
  ros__parameters:
    format_version: 1
    controller: sine
    rate: 50.0
    joints: [left, right, top]
    made:
      command: "gaitsmith evolve pyramids --generations 15"
      version: "0.1.0"
      generations: 15
      fitness: 18.4029
      task: distance
      task_options:
        limits:
          contacts: "5"
    speeds:
      forward: [0.49908, 0.99817, 1.49725, 1.99634]
      backward: [0.49908, 0.99817, 1.49725, 1.99634]
      sideways: [0.0, 0.0, 0.0, 0.0]
      turn: [0.0, 0.0, 0.0, 0.0]
    weights:
      frequency: 1.0
      tempos: [1.0, 1.0, 1.0]
      amplitudes: [0.53887, 0.47078, 0.74662]
      offsets: [0.27441, 0.28195, 0.19778]
      phases: [-0.53428, -0.64211, -0.2681]
      pace: 1.55
      stance: [0.0, 0.0, 0.0]
    robot:
      name: pyramids
      file: ""
      fingerprint:
        mass: 5.0
        stall: [200.0, 200.0, 200.0]
        speed: [11.4, 11.4, 11.4]
        stance: [0.0, 0.0, 0.0]
        ranges: [-0.7301, 1.0699, -0.7301, 1.0699, -0.7925, 1.0075]
        origins: [0.15, 0.55, -0.1625, 0.15, -0.55, -0.1625, 0.15, 0.0, 0.4875]
        axes: [0.8064, -0.5914, 0.0, 0.8064, 0.5914, 0.0, 0.7557, 0.0, -0.6549]
        feet: [0.0, 0.0, 0.0, 0.9, 0.0, -0.1625]
