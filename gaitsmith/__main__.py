"""`python -m gaitsmith` is the `gaitsmith` command."""

from gaitsmith.cli.main import console

if __name__ == "__main__":
    raise SystemExit(console())
