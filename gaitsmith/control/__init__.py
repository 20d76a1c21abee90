"""Controllers, and the gait file that stores one."""
