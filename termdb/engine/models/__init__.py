"""The totals over a whole set of configurations, found without listing its members.

The subshells are grouped into pools (pool.py), and the set is a decision diagram with one layer for
each pool (diagram.py). Packed distributions (polynomials.py) are multiplied along its paths, which
gives the levels and terms (totals.py) and from those the lines (blocks.py).
"""
