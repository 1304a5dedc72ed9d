"""Work out which configurations a user means, as a set that can be counted without being listed.

`request.py` reads what the user names. `plan.py` applies the excitation and the conditions, which
gives families of configurations. `union.py` merges those into one decision diagram.

Throughout, some subshells of one shell are given as a *mask*: an integer whose bit ℓ stands for the
subshell nℓ. So 0b101 is s and d.
"""
