"""The coupling schemes. To add one, write its class in a new file here and name it in `SCHEMES`.

`base` says what a scheme must do. A scheme that joins a core to outer electrons inherits most of
that from `core_and_outer`. Schemes with the same kind of term share `k_terms` or `pair_terms`.
"""

from termdb.engine.labels.schemes import j1j2, jj, jk, lk, ls
from termdb.engine.labels.schemes.base import CouplingScheme
from termdb.errors import InputError
from termdb.notation.labels.parts import AnyTerm

# A written label is taken to be in the first of these schemes that recognises it.
SCHEMES: tuple[CouplingScheme, ...] = (
    ls.LSCoupling(),
    jk.JKCoupling(),
    lk.LKCoupling(),
    j1j2.J1J2Coupling(),
    jj.JJCoupling(),
)
DEFAULT_SCHEME = SCHEMES[0]


def scheme_names() -> list[str]:
    return [scheme.name for scheme in SCHEMES]


def scheme_named(name: str) -> CouplingScheme:
    """Return the scheme that a user names, in any letter case."""
    for scheme in SCHEMES:
        if isinstance(name, str) and name.lower() == scheme.name:
            return scheme
    raise InputError(f"there is no coupling {name!r}: choose from {', '.join(scheme_names())}")


def scheme_for_term(term: AnyTerm | None, total_l: int | None = None) -> CouplingScheme:
    """Return the scheme whose rules say whether a written term or parent can exist."""
    if term is not None:
        for scheme in SCHEMES:
            if scheme.writes_term(term, total_l):
                return scheme
    return DEFAULT_SCHEME
