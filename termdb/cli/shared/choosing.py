"""The arguments and options with which `add` and `model` choose configurations."""

from dataclasses import dataclass
from itertools import chain, combinations
from typing import Annotated, Any

from typer import Argument, Option

from termdb.cli.shared.files import FileOptions, find_files
from termdb.cli.shared.groups import OptionGroup
from termdb.cli.shared.options import SkipInvalidOption, completing
from termdb.cli.shared.terminal import note
from termdb.errors import InputError
from termdb.notation import read
from termdb.notation.configuration import PARITIES
from termdb.selection.excitation import Excitation
from termdb.selection.reference import references_of

CONDITIONS_PANEL = "Conditions"
# No one who forgets the quotes types more subshells than this.
_MOST_UNQUOTED_SUBSHELLS = 50

SpecsArgument = Annotated[
    list[str] | None,
    Argument(metavar="SPEC", help='Configurations, or superconfigurations such as "2*7 3*1".'),
]
IonsOption = Annotated[
    list[str] | None,
    Option("--ion", metavar="ION", help='"Fe II", Fe+, Fe16+, Fe, or all. Repeatable.'),
]


def _option(name: str, metavar: str, text: str) -> Any:
    return Option(name, metavar=metavar, help=text, rich_help_panel="Excitations")


@dataclass(frozen=True)
class ExcitationOptions(OptionGroup):
    """The options that say which electrons may move, and into which subshells."""

    excite: Annotated[
        int | None,
        _option(
            "--excite", "K", "Include every configuration reached by moving up to K electrons."
        ),
    ] = None
    max_n: Annotated[int | None, _option("--max-n", "N", "The highest n to move into.")] = None
    max_l: Annotated[int | None, _option("--max-l", "L", "The highest l to move into.")] = None
    active: Annotated[
        list[str] | None,
        _option("--active", "SUBSHELLS", "The highest n for each l, such as 7s,7p,6d,5f."),
    ] = None
    min_n: Annotated[
        int | None,
        _option(
            "--min-n", "N", "The lowest n to move into. By default, start at the first subshell."
        ),
    ] = None
    sources: Annotated[
        list[str] | None,
        _option(
            "--from",
            "SUBSHELLS",
            "Move electrons out of 2s,2p or all. The default is the outer shell and any open "
            "subshell.",
        ),
    ] = None

    def read(self) -> Excitation | None:
        """Return the excitation that the options describe, or None if there is no `--excite`."""
        if self.excite is None:
            if self != ExcitationOptions():
                raise InputError("--max-n, --max-l, --active, --min-n and --from go with --excite")
            return None
        if self.max_n is None and not self.active:
            raise InputError(
                "--excite needs --max-n, the highest shell to move electrons into, or --active"
            )
        return Excitation(
            self.excite,
            max_n=self.max_n,
            max_l=self.max_l,
            sources=self.sources,
            min_n=self.min_n,
            active=self.active,
        )


@dataclass(frozen=True, kw_only=True)
class ChoiceOptions(OptionGroup):
    """The reference configurations, their excitations, and the conditions that narrow them."""

    specs: SpecsArgument = None
    ions: IonsOption = None
    files: Annotated[
        list[str] | None,
        Option(
            "--file",
            metavar="FILE",
            help="A list, a table of levels or rcsfgenerate's input. - is standard input. "
            "Repeatable.",
            callback=find_files,
        ),
    ] = None
    file_options: FileOptions
    skip_invalid: SkipInvalidOption = False
    excitation: ExcitationOptions
    where: Annotated[
        list[str] | None,
        Option(
            metavar="CONDITION",
            help='Keep those that meet a condition, such as "4f>=10" or "5*<=1". Repeatable.',
            rich_help_panel=CONDITIONS_PANEL,
        ),
    ] = None
    parity: Annotated[
        str | None,
        Option(
            metavar="P",
            help="Keep one parity: even, odd, or the same as each reference.",
            rich_help_panel=CONDITIONS_PANEL,
            autocompletion=completing([*PARITIES, "same"]),
        ),
    ] = None

    @property
    def has_references(self) -> bool:
        """Whether any configuration, ion or file was given."""
        return bool(self.specs or self.ions or self.files)

    def reference_arguments(self) -> dict[str, Any]:
        """Return the keyword arguments that give `add` or `model` its reference configurations."""
        self.file_options.require_file(self.files)
        if self.specs and _looks_unquoted(self.specs):
            note(
                f"these are {len(self.specs)} separate entries. If they are one configuration, "
                f'put it in quotes: "{" ".join(self.specs)}"'
            )
        return {
            "specs": self.specs or (),
            "ions": self.ions or (),
            "files": self.files or (),
            "skip_invalid": self.skip_invalid,
            **self.file_options.as_arguments(),
        }

    def rule_arguments(self) -> dict[str, Any]:
        """Return the keyword arguments that excite the references and narrow the result."""
        return {"excite": self.excitation.read(), "where": self.where or (), "parity": self.parity}


def _looks_unquoted(texts: list[str]) -> bool:
    """Return whether the arguments seem to be one configuration that lacks its quotes.

    That is so for `3d6 4s2`. It is not so for `3s 3p 3d`, which is a likely list.
    """
    if not 1 < len(texts) <= _MOST_UNQUOTED_SUBSHELLS or any(" " in text for text in texts):
        return False
    try:
        references = [references_of(read(text).spec)[0] for text in texts]
    except InputError:
        return False  # The command reports this entry, together with any other bad ones.
    groups = chain.from_iterable(reference.groups for reference in references)
    for first, second in combinations(groups, 2):
        if first.n == second.n and first.mask & second.mask:
            return False  # One configuration would not name a subshell twice.
    return any(reference.n_electrons > 1 for reference in references)
