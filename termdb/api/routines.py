"""The source files with which a Fortran or C code counts levels and lines itself."""

import os
from importlib import resources

from termdb.errors import InputError
from termdb.formats.writers.atomic import replacing

SOURCE_FILES = {"fortran": "termdb.f90", "c": "termdb.h"}


def routine(language: str, output: "str | os.PathLike[str] | None" = None) -> str:
    """Return the source of a Fortran module or a C header that counts levels and lines exactly.

    The source needs no data file and no library other than the compiler's own. The comment at its
    top describes its functions and their range.

    Parameters
    ----------
    language : str
        "fortran" for a Fortran 2008 module, or "c" for a header that serves both C99 and C++.
    output : str or path, optional
        A file to write the source to, such as `termdb.f90` or `termdb.h`. A file of that name is
        replaced.

    Returns
    -------
    str
        The source.

    Raises
    ------
    InputError
        If the language is not one of the two.
    TermdbError
        If the file cannot be written.

    Examples
    --------
    >>> import termdb
    >>> source = termdb.routine("fortran", output="termdb.f90")
    >>> "module termdb" in source
    True
    """
    name = SOURCE_FILES.get(str(language).lower())
    if name is None:
        raise InputError(
            f"there is no routine in {language!r}: choose fortran, or c, which also serves C++"
        )
    source = (resources.files("termdb") / "routines" / name).read_text(encoding="ascii")
    if output is not None:
        with replacing(output) as temporary:
            temporary.write_text(source, encoding="ascii")
    return source
