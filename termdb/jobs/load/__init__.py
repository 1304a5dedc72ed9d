"""`load`: from a file's rows to level lists in a database."""
