"""Integer arrays in PostgreSQL's binary COPY format, built by NumPy with no loop over rows."""

import numpy as np

from termdb.engine.packing import Counts

_HEADER = b"PGCOPY\n\xff\r\n\x00" + bytes(8)
_TRAILER = b"\xff\xff"


def binary_rows(rows: Counts) -> bytes:
    """Rows of int4 keys that end in a non-negative NUMERIC.

    A NUMERIC is its number of base-10000 digits, the weight of the first, a sign, a scale, and the
    digits. The server strips leading zeros, so all rows can have the same length.
    """
    keys = rows.shape[1] - 1
    counts = rows[:, -1]
    digits = (len(str(counts.max(initial=0))) + 3) // 4
    layout = [
        ("fields", ">i2"),
        ("keys", ">i4", (keys, 2)),  # The length of each, then its value.
        ("length", ">i4"),
        ("numeric", ">i2", (4 + digits,)),
    ]
    packed = np.zeros(len(rows), dtype=layout)
    packed["fields"] = keys + 1
    packed["keys"][:, :, 0] = 4
    packed["keys"][:, :, 1] = rows[:, :-1]
    packed["length"] = 2 * (4 + digits)
    packed["numeric"][:, :2] = digits, digits - 1
    for place in range(digits):
        counts, packed["numeric"][:, -1 - place] = np.divmod(counts, 10_000)
    return b"".join((_HEADER, packed.data, _TRAILER))
