"""Tell which text a database can hold."""

import re

# A surrogate is what Python makes of a byte that it could not decode.
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")


def is_valid_text(text: str) -> bool:
    """Return whether a string is free of NUL and of surrogates, which no database holds."""
    return not _NOT_TEXT.search(text)
