"""Compare the levels in a file with those that must exist.

`counts` compares their numbers, J by J. `labels` finds the labels that cannot be right, and
`missing` lists the labels that the file lacks.
"""
