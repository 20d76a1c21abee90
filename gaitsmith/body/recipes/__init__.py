"""Bodies that are built from a few figures, and not read from a URDF."""
