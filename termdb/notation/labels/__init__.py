"""The names of levels: a configuration with its parents, a term in any coupling, and J."""
