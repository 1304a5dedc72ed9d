"""The commands that `--help` lists under "Store and query"."""
