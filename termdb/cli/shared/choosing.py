"""The arguments and options with which `add` and `model` choose configurations."""

from itertools import combinations
from typing import Annotated

from typer import Argument, Option

from termdb.cli.shared.terminal import note
from termdb.errors import InputError
from termdb.notation import read
from termdb.selection.excitation import Excitation
from termdb.selection.reference import Reference

_EXCITING, _NARROWING = "Excitations", "Conditions"

Specs = Annotated[
    list[str] | None,
    Argument(metavar="SPEC", help='Configurations, or superconfigurations such as "2*7 3*1".'),
]
Ions = Annotated[
    list[str] | None,
    Option("--ion", metavar="ION", help='"Fe II", Fe+, Fe16+, Fe, or all. Repeatable.'),
]
Files = Annotated[
    list[str] | None,
    Option(
        "--file",
        metavar="FILE",
        help="A list, a level table or rcsfgenerate's input; - is standard input. Repeatable.",
    ),
]


def _exciting(name: str, metavar: str, text: str) -> object:
    return Option(name, metavar=metavar, help=text, rich_help_panel=_EXCITING)


Excite = Annotated[
    int | None, _exciting("--excite", "K", "Also all that moving up to K electrons reaches.")
]
MaxN = Annotated[int | None, _exciting("--max-n", "N", "The highest n to move into.")]
MaxL = Annotated[int | None, _exciting("--max-l", "L", "The highest l to move into.")]
Active = Annotated[
    list[str] | None,
    _exciting("--active", "SUBSHELLS", "Instead, the highest n for each l: 7s,7p,6d,5f."),
]
MinN = Annotated[
    int | None,
    _exciting("--min-n", "N", "The lowest n to move into; else from the first subshell written."),
]
Sources = Annotated[
    list[str] | None,
    _exciting("--from", "SUBSHELLS", "2s,2p or all; else the outer shell and any open subshell."),
]
Where = Annotated[
    list[str] | None,
    Option(
        "--where",
        metavar="CONDITION",
        help='Such as "4f>=10" or "5*<=1", in quotes. Repeatable.',
        rich_help_panel=_NARROWING,
    ),
]
Parity = Annotated[
    str | None,
    Option(
        "--parity",
        metavar="P",
        help="even, odd, or same: that of each reference. Else both.",
        rich_help_panel=_NARROWING,
    ),
]


def read_excitation(
    moves: int | None,
    max_n: int | None,
    max_l: int | None,
    active: list[str] | None,
    min_n: int | None,
    sources: list[str] | None,
) -> Excitation | None:
    if moves is None:
        if (max_n, max_l, min_n) != (None, None, None) or sources or active:
            raise InputError("--max-n, --max-l, --active, --min-n and --from go with --excite")
        return None
    if max_n is None and not active:
        raise InputError(
            "--excite needs --max-n, the highest shell to move electrons into, or --active"
        )
    return Excitation(moves, max_n, max_l, sources or None, min_n, active or None)


def check_file_options(files: list[str] | None, column: str | None, sheet: str | None) -> None:
    if not files and (column or sheet):
        raise InputError("--column and --sheet go with --file")


def note_if_unquoted(texts: list[str] | None) -> None:
    """`3d6 4s2` without quotes is two configurations, whereas `3s 3p 3d` is likely meant so."""
    if not texts or not 1 < len(texts) <= 50 or any(" " in text for text in texts):
        return
    try:
        parts = [Reference.of(read(text).spec) for text in texts]
    except InputError:
        return  # Reported with all the others.
    groups = [group for part in parts for group in part.groups]
    apart = not any(a.n == b.n and a.mask & b.mask for a, b in combinations(groups, 2))
    if apart and any(part.n_electrons > 1 for part in parts):
        note(
            f"these are {len(texts)} separate entries. If they are one configuration, put it in "
            f'quotes: "{" ".join(texts)}"'
        )
