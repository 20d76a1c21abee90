"""The `gaitsmith` command: one file for each subcommand."""
