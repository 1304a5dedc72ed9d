"""Naming the levels of a configuration, and judging whether a name can exist."""
