"""Functions that read a file of levels."""

from typing import TYPE_CHECKING

from termdb.formats.options import ColumnRoles

if TYPE_CHECKING:
    from termdb.formats.source import Origin
    from termdb.jobs.coverage.counts import Coverage


def coverage(
    path: "Origin",
    column: str | None = None,
    sheet: str | None = None,
    skip_invalid: bool = False,
    *,
    columns: ColumnRoles | None = None,
    reader: str | None = None,
    unit: str | None = None,
) -> "Coverage":
    """The levels in a file or a DataFrame against those that its configurations must have."""
    from termdb.formats.listing import read_file
    from termdb.jobs.coverage import counts as job

    listing = read_file(path, column, sheet, columns=columns, reader=reader, unit=unit)
    return job.coverage(listing, skip_invalid=skip_invalid)
