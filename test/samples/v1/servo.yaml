format_version: 1
servos:
  - name: my-servo
    stall_torque: 2.4
    no_load_speed: 6.5
    mass: 0.062
    travel: 3.14
    feedback: none
    rotor_inertia: 0.00001
