"""Reading and writing level lists, the only rows that cannot be computed again."""
