"""The engines behind one interface, the ground, and the simulated robot."""
