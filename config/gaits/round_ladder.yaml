# A gaitsmith gait: the parameters of the controller node. See docs/files.md.
/**:
  ros__parameters:
    format_version: 1
    controller: sine
    rate: 50.0
    joints: [front_left, front_right, rear_left, rear_right, front_cross, rear_cross, left_brace,
      right_brace]
    made:
      command: "gaitsmith evolve round_ladder"
      version: "0.1.0"
      generations: 40
      fitness: 5.3776
      task: distance
      task_options:
        limits:
          contacts: "5"
    speeds:
      forward: [0.08336, 0.16673, 0.25009, 0.33346]
      backward: [0.08336, 0.16673, 0.25009, 0.33346]
      sideways: [0.0, 0.0, 0.0, 0.0]
      turn: [0.0, 0.0, 0.0, 0.0]
    weights:
      frequency: 1.0
      tempos: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0]
      amplitudes: [0.20967, 0.11454, 0.15371, 0.12597, 0.20076, 0.12596, 0.2463, 0.06123]
      offsets: [0.11912, 0.10839, 0.01927, 0.12124, -0.05779, 0.10022, -0.09203, 0.01045]
      phases: [3.74584, 4.38307, 3.26728, -1.29605, 2.8496, -0.92006, 2.75863, -0.17156]
      pace: 1.7811
      stance: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
    robot:
      name: round_ladder
      file: ""
      fingerprint:
        mass: 16.0
        stall: [200.0, 200.0, 200.0, 200.0, 200.0, 200.0, 200.0, 200.0]
        speed: [11.4, 11.4, 11.4, 11.4, 11.4, 11.4, 11.4, 11.4]
        stance: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
        ranges: [-0.35, 0.35, -0.35, 0.35, -0.35, 0.35, -0.35, 0.35, -0.3515, 0.3485, -0.3515,
          0.3485, -0.3508, 0.3492, -0.3508, 0.3492]
        origins: [0.65, 0.45, 0.165, 0.65, -0.45, 0.165, -0.65, 0.45, 0.165, -0.65, -0.45, 0.165,
          0.65, 0.45, 0.165, -0.65, -0.45, 0.165, -0.65, 0.45, 0.165, 0.65, -0.45, 0.165]
        axes: [0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0, -0.7682, 0.6402,
          0.0, 0.7682, 0.6402, 0.8662, 0.0, 0.4997, -0.8662, 0.0, 0.4997]
        feet: [0.0, 0.0, 0.0, 0.0, 0.0, 1.08]
