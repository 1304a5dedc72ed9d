"""Set level lists side by side: pair the levels of two lists, or lay out one as a diagram.

`pairing` decides which levels belong together, and reads no file. It takes the `certain` pairs
first, and then makes its `guesses`. `meanings` tells it which labels agree, and `alignment` which
energies are nearest.

`sides` reads the lists. `comparison` holds the result, and `notes` has the remarks on it.
`columns` sorts one list into the columns of a diagram.
"""
