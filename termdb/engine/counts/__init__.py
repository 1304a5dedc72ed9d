"""The states, terms, levels and cumulants of a configuration, with one file for each quantity.

These names mean the same throughout the engine:

- A *pattern* is the list of a configuration's open subshells, each as (ℓ, N). A subshell that is
  more than half full is given by its holes. Configurations with one pattern have the same counts.
- `p` is P(M_L, M_S), the number of states. Only its *quadrant* M_L, M_S ≥ 0 is kept, as an array
  with the indices [⌊M_S⌋, M_L].
- `q` is Q(L, S), the number of terms, as an array with the indices [⌊S⌋, L].
- Q(J), the number of levels, is an array with the index ⌊J⌋.
- `odd` is 1 if the number of electrons is odd, and else 0. So the index i stands for a spin or a
  J of i + odd/2. It is not the parity of the configuration.
"""
