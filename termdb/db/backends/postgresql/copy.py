"""Integer arrays in PostgreSQL's binary COPY format, built by NumPy with no loop over rows."""

import numpy as np

from termdb.engine.packing import Counts

_HEADER = b"PGCOPY\n\xff\r\n\x00" + bytes(8)
_TRAILER = b"\xff\xff"


def binary_rows(rows: Counts) -> bytes:
    """Encode rows whose columns are int4 keys, except that the last is a non-negative NUMERIC.

    A NUMERIC is its number of base-10000 digits, the weight of the first, a sign, a scale, and the
    digits. The server strips leading zeros, so all rows can have the same length.
    """
    keys = rows.shape[1] - 1
    counts = rows[:, -1]
    digits = (len(str(counts.max(initial=0))) + 3) // 4
    layout = [
        ("fields", ">i2"),
        ("keys", ">i4", (keys, 2)),  # Each key is its length in bytes, and then its value.
        ("length", ">i4"),
        ("numeric", ">i2", (4 + digits,)),
    ]
    packed = np.zeros(len(rows), dtype=layout)
    packed["fields"] = keys + 1
    packed["keys"][:, :, 0] = 4
    packed["keys"][:, :, 1] = rows[:, :-1]
    packed["length"] = 2 * (4 + digits)
    packed["numeric"][:, 0] = digits
    packed["numeric"][:, 1] = digits - 1  # This is the weight. The sign and the scale stay 0.
    for place in range(digits):
        counts, digit = np.divmod(counts, 10_000)
        packed["numeric"][:, -1 - place] = digit
    return b"".join((_HEADER, packed.data, _TRAILER))
