# A gaitsmith gait: the parameters of the controller node. See docs/files.md.
/**:
  ros__parameters:
    format_version: 1
    controller: sine
    rate: 125.0
    joints: [left_hind_upper, left_hind_lower, left_front_upper, left_front_lower, right_hind_upper,
      right_hind_lower, right_front_upper, right_front_lower]
    sensors: [joint_position]
    made:
      command: "gaitsmith evolve braga --out runs/braga"
      version: "0.1.0"
      generations: 40
      fitness: 0.5311
      task: straight
      task_options:
        stop_on_fall: "false"
    speeds:
      forward: [0.0027, 0.0728, 0.1225, 0.1409]
      backward: [0.0, 0.0034, 0.0478, 0.0581]
      sideways: [0.0]
      turn: [0.0]
    weights:
      frequency: 4.5837
      amplitudes: [0.41301, 0.02595, 0.25363, 0.33317, 0.35866, 0.27022, 0.02075, 0.23684]
      offsets: [0.41527, 0.12551, 0.41505, 0.10285, 0.01874, 0.00129, 0.36788, 0.00307]
      phases: [0.56028, 3.41127, 0.07425, 6.08454, 0.51848, 1.20619, 1.96679, 5.56891]
      force: 1.92139
      stiffness: [6.0, 6.0, 6.0, 6.0, 6.0, 6.0, 6.0, 6.0]
      pace: 0.3
      stance: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
    robot:
      name: braga
      file: ""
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
