"""Every table is read in three stages, whoever wrote it.

1. `detect` looks at the file and makes every guess: the separator, the header, the role of each
   column, and how the cells are spelled.
2. `layout` describes the result as one frozen value, `Layout`, which `inspect` prints.
3. `parse` reads the rows as the layout says, and guesses nothing.

The first and the last stage both use `splitting`, which cuts lines into cells; `headings`,
which knows the words in a header; and `ions` and `parentage`, which read those cells.
"""
