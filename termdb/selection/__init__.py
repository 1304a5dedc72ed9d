"""Which configurations are meant: a set that is counted at once, or listed lazily."""
