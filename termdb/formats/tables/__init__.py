"""One path for every table: split the lines, find the grid, give columns roles, read the rows."""
