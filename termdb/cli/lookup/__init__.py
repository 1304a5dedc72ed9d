"""The commands that `--help` lists under "Look up". They need no database."""
