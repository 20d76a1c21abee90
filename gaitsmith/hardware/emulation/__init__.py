"""Emulated servos that decode the real bytes, for rehearsing without a robot."""
