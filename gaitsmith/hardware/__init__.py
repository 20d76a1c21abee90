"""The physical robot, and the safety rules that simulation shares with it."""
