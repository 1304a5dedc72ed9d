"""List the labels of a configuration's levels, and check whether a written label can exist.

A label couples the subshells two groups at a time, and names the result of each step. The result
of an inner step is a parent, and that of the last step is the term. A coupling scheme says which
momenta each step adds. `schemes` has one class for each scheme.

The package does three jobs:

- `listing` lists labels. `request` turns the user's text into a `search.LabelSearch`, and a scheme
  walks through one of the `trees` to find the labels that fit it.
- `check` says whether a written label can exist. `digits` and `parents` find the ways to read it,
  `groups` counts the levels of each reading, and `explanations` says why there are none.
- `identify` finds the listed labels that a written label may stand for.

`momenta` has the rules for adding angular momenta, and `ranges` says which subshells a parent
belongs to.
"""
