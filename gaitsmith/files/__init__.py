"""Reading and writing files: the one place that decodes, limits and locates input."""
