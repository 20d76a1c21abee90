# An example, for rehearsals and dry runs. No real robot is wired like this, so it has no port:
# `gaitsmith calibrate` writes the file for yours. zero and range are in µs.
format_version: 1
bus: pca9685
baud: 400000
boards:
  - address: 0x40
  - address: 0x41
sensors: [imu]
joints:
  - name: left_front_hip
    id: 0
    direction: 1
    zero: 1500.0
    range: [1207, 1793]
  - name: left_front_thigh
    id: 1
    direction: 1
    zero: 1500.0
    range: [927, 2009]
  - name: left_front_knee
    id: 2
    direction: 1
    zero: 1500.0
    range: [1023, 1977]
  - name: right_front_hip
    id: 16
    direction: 1
    zero: 1500.0
    range: [1207, 1793]
  - name: right_front_thigh
    id: 17
    direction: 1
    zero: 1500.0
    range: [927, 2009]
  - name: right_front_knee
    id: 18
    direction: 1
    zero: 1500.0
    range: [1023, 1977]
  - name: left_middle_hip
    id: 3
    direction: 1
    zero: 1500.0
    range: [1207, 1793]
  - name: left_middle_thigh
    id: 4
    direction: 1
    zero: 1500.0
    range: [927, 2009]
  - name: left_middle_knee
    id: 5
    direction: 1
    zero: 1500.0
    range: [1023, 1977]
  - name: right_middle_hip
    id: 19
    direction: 1
    zero: 1500.0
    range: [1207, 1793]
  - name: right_middle_thigh
    id: 20
    direction: 1
    zero: 1500.0
    range: [927, 2009]
  - name: right_middle_knee
    id: 21
    direction: 1
    zero: 1500.0
    range: [1023, 1977]
  - name: left_rear_hip
    id: 6
    direction: 1
    zero: 1500.0
    range: [1207, 1793]
  - name: left_rear_thigh
    id: 7
    direction: 1
    zero: 1500.0
    range: [927, 2009]
  - name: left_rear_knee
    id: 8
    direction: 1
    zero: 1500.0
    range: [1023, 1977]
  - name: right_rear_hip
    id: 22
    direction: 1
    zero: 1500.0
    range: [1207, 1793]
  - name: right_rear_thigh
    id: 23
    direction: 1
    zero: 1500.0
    range: [927, 2009]
  - name: right_rear_knee
    id: 24
    direction: 1
    zero: 1500.0
    range: [1023, 1977]
