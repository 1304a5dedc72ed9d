"""An order of coupling as a tree, and the walk through it that lists the labels.

`node` has the walk. In `ls` each node has an LS term, and in `jj` each node has a J.
"""
