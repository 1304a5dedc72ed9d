"""The commands that `--help` lists under "Statistics and plots"."""
