"""`compute_many` and `lines_many`: a row for each entry of a column, with no database."""
