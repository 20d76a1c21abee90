"""MuJoCo and PyBullet, each behind `engine.World`."""
