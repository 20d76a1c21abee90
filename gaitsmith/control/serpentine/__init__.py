"""`serpentine`: Lizardbot's movement."""
