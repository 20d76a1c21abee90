"""From a URDF or xacro file as published to a robot that stands. `pipeline` is the way in."""
