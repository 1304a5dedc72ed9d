"""The `verify` job: work out every stored count again by another method, and compare."""
