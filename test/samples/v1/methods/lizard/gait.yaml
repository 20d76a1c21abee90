# A gaitsmith gait: the parameters of the controller node. See docs/files.md.
/**:
  ros__parameters:
    format_version: 1
    controller: serpentine
    rate: 50.0
    joints: [left_1_swing, left_1_lift, right_1_swing, right_1_lift, spine_1_yaw, spine_1_pitch,
      tail_1_yaw, tail_1_pitch]
    sensors: [imu, joint_position]
    made:
      command: ""
      version: "0.1.0"
      generations: 1
      fitness: 0.0005
      task: lizard
    speeds:
      forward: [0.00269, 0.00538, 0.00808, 0.01077]
      backward: [0.00269, 0.00538, 0.00808, 0.01077]
      sideways: [0.0, 0.0, 0.0, 0.0]
      turn: [0.00548, 0.01096, 0.01644, 0.02192]
    weights:
      frequency: 0.93877
      swing: 0.05641
      lag: 0.94055
      lift: 0.01875
      lift_lead: 0.29318
      active: [true]
      cosine: [false]
      cone: 0.42228
      leg_lead: 0.07297
      leg_lag: 0.42041
      in_step: true
      leg_rate: 1.27558
      outside: 0.47699
      balance: 0.18185
      heading_gain: 0.46538
      look_gain: 0.0
      dynamic: false
      frame:
        length: 0.4912
        stance: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
        segment: [-1, -1, -1, -1, 0, 0, -1, -1]
        yaw: [0.0, 0.0, 0.0, 0.0, -1.0, 0.0, 0.0, 0.0]
        pitch: [0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0]
        neck: [0.0, 0.0, 0.0, 0.0, 0.0, 0.3, 0.0, 0.0]
        leg: [0, 0, 1, 1, 0, 0, 0, 0]
        side: [1.0, 1.0, -1.0, -1.0, 0.0, 0.0, 0.0, 0.0]
        place: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
        bend_joint: [4, 4, 4, 4, 0, 0, 0, 0]
        ahead: [1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0]
        up: [0.0, 1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0]
        tail: [6, 7]
        momentum: [-0.04293, 0.01343, 0.03936, -0.01257, 2.00185, 0.0, 0.0, 0.0, 0.026, 0.00153,
          2.64668, -0.01489, -0.02828, -0.01349, -0.02646, 0.0, 2.00405, 0.0, 0.0, -0.0022, 2.53577,
          0.00153]
        measured: true
    robot:
      name: lizard_evolved
      file: "body/robot.yaml"
      fingerprint:
        mass: 0.92952
        stall: [1.4, 1.4, 1.4, 1.4, 1.4, 1.4, 1.4, 1.4]
        speed: [6.0, 6.0, 6.0, 6.0, 6.0, 6.0, 6.0, 6.0]
        stance: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
        ranges: [-0.8, 0.8, -0.8, 0.8, -0.8, 0.8, -0.8, 0.8, -0.9, 0.9, -0.5, 0.5, -0.9, 0.9, -0.5,
          0.5]
        origins: [0.0, 0.028, 0.0, 0.0, 0.028, 0.0, 0.0, -0.028, 0.0, 0.0, -0.028, 0.0, -0.0652,
          0.0, 0.0, -0.0652, 0.0, 0.0, -0.1953, 0.0, 0.0, -0.1953, 0.0, 0.0]
        axes: [0.0, -0.4296, -0.903, 1.0, 0.0, 0.0, 0.0, -0.4296, 0.903, -1.0, 0.0, 0.0, 0.0, 0.0,
          1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0]
        feet: [0.0, 0.1395, -0.053, 0.0, -0.1353, -0.051]
