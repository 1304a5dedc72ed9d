"""Split the digits between two subshells that have no separator, such as the 22 of `1s22s`."""

from termdb.common.limits import MAX_N
from termdb.errors import NotationError
from termdb.notation.momentum import from_letter
from termdb.notation.subshell import capacity


def split_digits(
    name: str,
    l: int,
    digits: str,
    next_letter: str,
    *,
    has_caret: bool,
    notes: list[str],
    ambiguities: list[str],
) -> str:
    """Return the leading digits that are the occupation of the subshell `name`.

    The other digits are the n of the next subshell. The split with the smallest n is chosen, among
    those for which both subshells exist. An empty result means that an occupation of 1 is left out,
    which cannot be so after a caret.

    A choice that may surprise is added to `notes`. A choice that is wrong if the writer leaves out
    occupations of 1 is added to `ambiguities`, since only the whole text can show that.
    """
    lowest_n = from_letter(next_letter) + 1
    shortest = 1 if has_caret else 0
    lengths = []  # The possible lengths of the occupation, longest first.
    for length in range(len(digits) - 1, shortest - 1, -1):
        occupation, next_n = digits[:length], digits[length:]
        has_leading_zero = next_n[0] == "0" or (length > 1 and occupation[0] == "0")
        if has_leading_zero:
            continue
        if lowest_n <= int(next_n) <= MAX_N and int(occupation or 1) <= capacity(l):
            lengths.append(length)

    written = f"{name}{digits}{next_letter}"
    if not lengths:
        if len(digits) == 1 and not has_caret:
            return (
                ""  # The digit can only be the next n, and that subshell's check names the fault.
            )
        raise NotationError(
            f"{written} cannot be split into an occupation of at most {capacity(l)} and an n of "
            f"at least {lowest_n}"
        )

    occupation, next_n = digits[: lengths[0]], digits[lengths[0] :]
    chosen = f"{name}{occupation} {next_n}{next_letter}"
    if occupation == "1" and 0 in lengths:
        ambiguities.append(
            f"{written} could be {chosen} or {name} {digits}{next_letter}: "
            "put a space or a dot between the subshells"
        )
    # In 2p73s the writer may have meant 3s, and made a mistake in the occupation.
    last_digit_could_be_n = len(next_n) > 1 and int(next_n[-1]) >= lowest_n
    if last_digit_could_be_n:
        notes.append(f"{written} is read as {chosen}")
    return occupation
