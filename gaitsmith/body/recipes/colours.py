"""The colours of generated bodies, as RGBA."""

ORANGE = (0.95, 0.52, 0.13, 1.0)
BLUE = (0.2, 0.65, 0.9, 1.0)
METAL = (0.58, 0.62, 0.68, 1.0)
DARK = (0.22, 0.24, 0.28, 1.0)
RUBBER = (0.08, 0.08, 0.09, 1.0)
