# A gaitsmith gait: the parameters of the controller node. See docs/files.md.
/**:
  ros__parameters:
    format_version: 1
    controller: sine
    rate: 50.0
    joints: [left, right, top]
    made:
      command: ""
      version: ""
      generations: 0
      fitness: 0.0
      task: forward
    speeds:
      forward: [0.3875, 0.775, 1.1625, 1.55]
      backward: [0.3875, 0.775, 1.1625, 1.55]
      sideways: [0.0, 0.0, 0.0, 0.0]
      turn: [0.0, 0.0, 0.0, 0.0]
    weights:
      frequency: 1.0
      tempos: [1.0, 1.0, 1.0]
      amplitudes: [0.15, 0.15, 0.2]
      offsets: [0.0, 0.0, 0.0]
      phases: [0.0, 0.0, 3.14159]
      pace: 1.55
      stance: [0.0, 0.0, 0.0]
    robot:
      name: pyramids
      file: "robot/robot.yaml"
      fingerprint:
        mass: 5.0
        stall: [200.0, 200.0, 200.0]
        speed: [11.4, 11.4, 11.4]
        stance: [0.0, 0.0, 0.0]
        ranges: [-0.7301, 1.0699, -0.7301, 1.0699, -0.7925, 1.0075]
        origins: [0.15, 0.55, -0.1625, 0.15, -0.55, -0.1625, 0.15, 0.0, 0.4875]
        axes: [0.8064, -0.5914, 0.0, 0.8064, 0.5914, 0.0, 0.7557, 0.0, -0.6549]
        feet: [0.0, 0.0, 0.0, 0.9, 0.0, -0.1625]
