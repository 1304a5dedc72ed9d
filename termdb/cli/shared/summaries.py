"""The line with which a command says what it has stored. It leaves out what did not happen."""

from termdb.cli.shared.options import join_words
from termdb.common.wording import counted


def list_counts(counts: dict[str, int]) -> str:
    """Write the counts that are not zero, as in `7 configurations and 1 ion`.

    The keys are nouns in the singular. The result is empty if every count is zero.
    """
    parts = [counted(count, noun) for noun, count in counts.items() if count]
    return join_words(parts, "and") if parts else ""


def describe_stored(verb: str, new: dict[str, int], already_stored: dict[str, int]) -> str:
    """Say what is new and what is not, as in `added 6 arrays; 1 array was already stored`."""
    clauses = []
    if any(new.values()):
        clauses.append(f"{verb} {list_counts(new)}")
    if any(already_stored.values()):
        was = "was" if sum(already_stored.values()) == 1 else "were"
        clauses.append(f"{list_counts(already_stored)} {was} already stored")
    return "; ".join(clauses) or f"{verb} nothing"
