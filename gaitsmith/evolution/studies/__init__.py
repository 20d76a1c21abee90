"""Experiments that vary one setting of a gait at a time."""
