"""The body model, its files, its kinematics and generated bodies."""
