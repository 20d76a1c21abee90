# A gaitsmith gait: the parameters of the controller node. See docs/files.md.
/**:
  ros__parameters:
    format_version: 1
    controller: sine
    rate: 50.0
    joints: [left, right, top]
    made:
      command: ""
      version: "0.1.0"
      generations: 1
      fitness: 0.33
      task: flag
      task_options:
        limits:
          contacts: 5
    speeds:
      forward: [0.25518, 0.51035, 0.76553, 1.02071]
      backward: [0.25518, 0.51035, 0.76553, 1.02071]
      sideways: [0.0, 0.0, 0.0, 0.0]
      turn: [0.0, 0.0, 0.0, 0.0]
    weights:
      frequency: 1.0
      tempos: [1.87206, 1.87206, 1.87206]
      amplitudes: [0.22964, 0.32513, 0.2]
      offsets: [0.07447, 0.08629, 0.04501]
      phases: [-0.33026, 3.41023, -0.227]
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
