"""The regular expressions for each thing that the text of a configuration may hold.

They apply to text that `markup.plain` has cleaned: an exponent is `^2` or `^{2}`, a subscript is
`<3/2>`, and the mark of odd parity is `*`. Numbers are cut off at nine digits, so that no text can
make Python convert a huge integer.
"""

import re

LONGEST_NUMBER = 9

# Parts of the expressions below.

_L = r"(?:[A-Za-z]|\[[0-9]{1,9}\])"  # d, or [25] where the letters have run out
_J = (
    r"[0-9]{1,9}"  # 2
    r"(?:/2"  # or 3/2
    r"|\.[05](?![0-9A-Za-z]))?"  # or 1.5, unless the dot separates subshells, as in 2.5s
)
_MULTIPLICITY = r"(?:\^?[0-9]{1,9}|\^\{[0-9]{1,9}\})"  # 3, ^3 or ^{3}
_AFTER_TERM_LETTER = (
    r"[0-9]{0,9}"  # a term index, as in 2D1, or the first digits of J
    r"[*o]?\??"  # the marks for odd parity and for "tentative"
    rf"(?:<{_J}>|{_J}"  # J, with or without angle brackets
    r"|/2|(?<=[0-9])\.[05])?"  # or the rest of a J whose digits were matched above
    r"[*o]?\??"  # the same marks, which may also follow J
)
_PAIR_COUPLING_TERM = (
    rf"{_MULTIPLICITY}(?:\[[0-9]+/2\]"  # 2[5/2]
    r"|\[[0-9]+\](?=\*))"  # 2[3]*, which the star tells from a subshell
    r"|[12]\[[2-9]\]"  # 2[3], which is no subshell because ℓ must be below n
)

# What stands between subshells.

SEPARATOR = re.compile(r"[ .,]+")

# Cores, whole shells and supershells.

CORE = re.compile(r"\[ ?(?P<symbol>[A-Za-z]+) ?\]")  # [Ar]
SHELL = re.compile(
    r"(?P<n>[0-9]{1,9})\*(?P<occupation>[0-9]{1,9})"  # 3*8
    r"(?![0-9A-Za-z*\[])"  # not run together with what follows
)
SUPERSHELL = re.compile(
    r"\( ?(?P<names>"
    rf"[0-9]{{1,9}}{_L}(?:[ .]+[0-9]{{1,9}}{_L})+"  # (2s 2p)
    r"|(?:[0-9][A-Za-z]){2,}"  # or (2s2p), where each n has one digit
    r") ?\)"
    r"(?:\^\{ ?(?P<in_braces>[0-9]{1,9}) ?\}(?![A-Za-z\[])"  # ^{7}, unless it begins a term
    r"|\^?(?P<bare>[0-9]{1,9})(?![0-9A-Za-z*\[]))"  # or 7, not run together with what follows
)
# (2s2p)73s, whose digits may be an n alone, or the electrons of a supershell and then an n.
SUPERSHELL_RUN_TOGETHER = re.compile(
    r"(?P<bracket>\((?:[ .]*[0-9]+[a-z]){2,} ?\))"
    r"(?P<electrons>[1-9][0-9]?)(?P<next>[1-9][a-z])"
)
NAME_IN_SUPERSHELL = re.compile(rf"([0-9]+)({_L})")

# Subshells.

SUBSHELL_NAME = re.compile(
    r"([0-9]*)"  # n, which may be left out
    rf"({_L})"  # ℓ
    rf"(?:<({_J})>"  # j as a subscript, as in 2p<3/2>
    r"|([+-]))?"  # or j as a sign, as in 2p+
)
ENCLOSED_OCCUPATION = re.compile(
    r"\^\{ ?([0-9]{1,9}) ?\}"  # ^{6}
    r"|(?:\( ?| \( )([0-9]{1,9})\)"  # (6), or GRASP's ( 6), which may follow a space
)
BARE_OCCUPATION = re.compile(
    r"(\^?)"  # a caret, which shows that an occupation is written
    r"([0-9]*)"  # the occupation, perhaps run together with the next n
    rf"(?=({_L}|\*[0-9])?)"  # the next ℓ or shell, if one follows without a separator
)
J_SUBSCRIPT = re.compile(rf"<({_J})>")  # the <3/2> of 2p2<3/2>
BRACKETED_SUBSHELL = re.compile(r"\([0-9]+[a-z]\)")  # (5d), perhaps a mistyped (5D)
RYDBERG_SERIES = re.compile(r"[nN][A-Za-z](?![A-Za-z])")  # nd
DIGIT_AND_DECIMAL_MARK = re.compile(r"[0-9][.,]")  # the "9." of 3d9.5

# Parent terms and other momenta between the subshells.

PARENT_TERM = re.compile(
    r"\( ?"
    r"(?:[A-Za-z] ?)?"  # NIST's prefix letter, as in (a 3P)
    rf"(?P<multiplicity>{_MULTIPLICITY})"
    r"(?:<[0-9]>)?"  # a seniority before the letter, as in (2<3>D)
    r"(?:[A-Z]"  # L as a letter
    r"|\[[0-9]+/2\]"  # or K of a pair coupling
    r"|\[(?P<l>[0-9]{1,9})\])"  # or L as a number
    rf"{_AFTER_TERM_LETTER}"
    r" ?\)\*?"
)
COUPLED_MOMENTA = re.compile(
    rf"\({_J}, ?{_J}\)\*?(?:{_J}$)?"  # (3/2,1/2)*, and at the end of the text also its J
    rf"|<{_J}(?:,[a-z]=[0-9]+)*>"  # <3/2> or <2,v=4>
    r"|\((?:[IVX]+|[abc])\)"  # (II) or (a), which tell similar levels apart
)
TERM_INDEX = re.compile(
    # The (2) of "3d5 (2) 4p". A look-behind has a fixed width, so there is one for each length.
    r"(?<=[A-Za-z][0-9] )\([0-9]\)"  # after an occupation of one digit
    r"|(?<=[A-Za-z][0-9]{2} )\([0-9]\)"  # after an occupation of two digits
)
FAC_MOMENTA = re.compile(r"\([0-9]+\)[0-9]+(?![0-9A-Za-z])")  # the (3)4 of FAC's 2p+3(3)4
# (4F<5/2>), which in text without lower case could also be the subshell 4f with j = 5/2.
TERM_OR_JJ_SUBSHELL = re.compile(
    r"\((?P<number>[0-9]+)(?P<letter>[A-Z])[0-9]*<(?P<two_j>[0-9]+)/2>\)"
)

# The label that may end the text.

FINAL_TERM = re.compile(
    r"(?:[a-z] ?(?=[0-9^])"  # NIST's prefix letter, as in "a 3P"
    r"|[A-Z] )?"  # or the L of LK coupling, as in "D 2[5/2]"
    rf"(?:{_MULTIPLICITY}?[A-Z]|{_PAIR_COUPLING_TERM})"
    rf"{_AFTER_TERM_LETTER}"
    r"[ .]*$"
)
FINAL_L_AS_LETTER = re.compile(r"(?<= )[A-Z]$")  # the L of LK coupling, as in "5G H"
FINAL_L_AS_NUMBER = re.compile(r"(?<= )\[[0-9]+\]$")  # the same, where the letters have run out
