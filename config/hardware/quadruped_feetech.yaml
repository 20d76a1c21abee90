# An example, for rehearsals and dry runs. No real robot is wired like this, so it has no port:
# `gaitsmith calibrate` writes the file for yours. zero and range are in counts.
format_version: 1
bus: feetech
sensors: [imu]
min_voltage: 6.4
joints:
  - name: left_front_hip
    id: 1
    direction: 1
    zero: 2048.0
    range: [1885, 2374]
  - name: left_front_thigh
    id: 2
    direction: 1
    zero: 2048.0
    range: [1592, 2407]
  - name: left_front_knee
    id: 3
    direction: 1
    zero: 2048.0
    range: [1526, 2407]
  - name: right_front_hip
    id: 4
    direction: 1
    zero: 2048.0
    range: [1722, 2211]
  - name: right_front_thigh
    id: 5
    direction: 1
    zero: 2048.0
    range: [1592, 2407]
  - name: right_front_knee
    id: 6
    direction: 1
    zero: 2048.0
    range: [1526, 2407]
  - name: left_rear_hip
    id: 7
    direction: 1
    zero: 2048.0
    range: [1885, 2374]
  - name: left_rear_thigh
    id: 8
    direction: 1
    zero: 2048.0
    range: [1755, 2504]
  - name: left_rear_knee
    id: 9
    direction: 1
    zero: 2048.0
    range: [1526, 2407]
  - name: right_rear_hip
    id: 10
    direction: 1
    zero: 2048.0
    range: [1722, 2211]
  - name: right_rear_thigh
    id: 11
    direction: 1
    zero: 2048.0
    range: [1755, 2504]
  - name: right_rear_knee
    id: 12
    direction: 1
    zero: 2048.0
    range: [1526, 2407]
