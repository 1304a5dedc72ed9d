"""`termdb coverage`: a file's levels, set against those that must exist."""

from collections import defaultdict
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from termdb.api import connect
from termdb.cli.lookup.labels import print_multiplets
from termdb.cli.shared.files import FileOptions, find_one_file
from termdb.cli.shared.options import DbOption, ForceOption, SkipInvalidOption, allow_only_one
from termdb.cli.shared.output import Output
from termdb.cli.shared.stored import open_counts
from termdb.cli.shared.terminal import note, printable, say
from termdb.cli.shared.text import (
    format_momentum,
    format_term,
    format_title,
    has_unicode,
    print_wrapped,
)
from termdb.common.columns import LABELS
from termdb.common.wording import counted
from termdb.errors import FileFormatError, InputError, first_few
from termdb.notation.momentum import format_half
from termdb.notation.typeset import flatten_terms

if TYPE_CHECKING:
    from termdb.jobs.coverage.counts import ConfigurationCoverage, Coverage
    from termdb.jobs.coverage.labels import LabelCheck
    from termdb.jobs.coverage.missing import MissingLabels

_MOST_TERMS_NAMED = 12
_FEWEST_TO_RANK = 4  # With fewer configurations, the least complete can be seen at a glance.
_MOST_RANKED = 5


def coverage(
    *,
    file: Annotated[
        str | None,
        Argument(
            metavar="[FILE]",
            help="Levels from NIST, FAC, CHIANTI or a spreadsheet. - is standard input.",
            callback=find_one_file,
        ),
    ] = None,
    source: Annotated[
        str | None,
        Option(metavar="NAME", help="A stored list, in place of FILE. lab@2 is version 2 of lab."),
    ] = None,
    ion: Annotated[
        str | None, Option("--ion", metavar="ION", help="Compare only this ion's levels.")
    ] = None,
    missing: Annotated[
        bool, Option("--missing", help="Show only what is still unobserved.")
    ] = False,
    labels: Annotated[
        bool, Option("--labels", help="Show each label that cannot be right, and why.")
    ] = False,
    missing_labels: Annotated[
        bool, Option("--missing-labels", help="Name the levels that the file lacks.")
    ] = False,
    file_options: FileOptions,
    skip_invalid: SkipInvalidOption = False,
    force: ForceOption = False,
    output: Output,
    db: DbOption = None,
) -> None:
    """Compare a file's or a stored list's levels with those that must exist."""
    allow_only_one({"--missing": missing, "--labels": labels, "--missing-labels": missing_labels})
    allow_only_one({"FILE": file is not None, "--source": source is not None})
    if file is not None:
        result = _coverage_of_file(file, file_options, ion, skip_invalid, db)
    elif source is not None:
        result = _coverage_of_source(source, file_options, ion, db)
    else:
        raise InputError("give a FILE, or a stored list with --source")

    notes = list(result.notes)
    if labels and not result.labels.n_judged:
        lines = [result.labels.summary, *notes, *first_few(result.impossible)]
        raise FileFormatError("\n  ".join(lines))
    if labels:
        _write_wrong_labels(output, result.labels)
        # The warning only advises this option, so the summary takes its place.
        notes = [text for text in notes if text != result.labels.warning]
        notes.append(result.labels.summary)
    elif missing_labels:
        absent = result.missing_labels(force)
        _write_missing_labels(output, absent)
        notes += absent.notes
        if not absent.configurations:
            notes.append("no level is missing")
    elif output.for_people:
        _print_summary(result, only_missing=missing)
    else:
        output.write_table(result.table(missing))

    if missing and not any(each.n_missing for each in result.configurations):
        note("no level is missing")
    for text in notes:
        note(text)
    for text in first_few(result.impossible):
        say(f"impossible: {text}")
    if result.impossible or (labels and result.labels.wrong):
        raise typer.Exit(1)


def _coverage_of_file(
    file: str, file_options: FileOptions, ion: str | None, skip_invalid: bool, db: str | None
) -> "Coverage":
    from termdb.formats.listing import read_file
    from termdb.jobs.coverage import counts as job
    from termdb.jobs.coverage.choosing import rows_to_compare

    listing = rows_to_compare(read_file(file, **file_options.as_arguments()), ion)
    with open_counts(db) as counts:
        return job.coverage(listing, counts.lookup, skip_invalid)


def _coverage_of_source(
    source: str, file_options: FileOptions, ion: str | None, db: str | None
) -> "Coverage":
    for name, value in file_options.as_arguments().items():
        if value is not None:
            raise InputError(
                f"--{name} says how to read a file, but a stored list is read as it was loaded: "
                "leave it out, or load the file again with it"
            )
    with connect(db) as database:
        return database.coverage(source, ion)


def _print_summary(result: "Coverage", only_missing: bool) -> None:
    """Print the configurations in the file's order, then the least complete, then the total."""
    configurations = result.configurations
    for each in configurations:
        if only_missing and not each.n_missing:
            continue
        line = _describe_found(each)
        if each.n_impossible:
            line += f", and {each.n_impossible:,} impossible"
        print(line)
        if each.n_missing:
            text = _describe_missing(each, name_all_terms=only_missing)
            print_wrapped(text, indent="    ", first_indent="  ")

    incomplete = [each for each in configurations if each.n_missing]
    if len(incomplete) > 1 and len(configurations) >= _FEWEST_TO_RANK:
        print("\nleast complete:")
        for each in sorted(incomplete, key=_incompleteness, reverse=True)[:_MOST_RANKED]:
            print(f"  {_describe_found(each)}")
    n_complete = len(configurations) - len(incomplete)
    print(
        f"total: {_levels_found(configurations)}; "
        f"{n_complete:,} of {counted(len(configurations), 'configuration')} complete"
    )


def _incompleteness(entry: "ConfigurationCoverage") -> tuple[Fraction, int]:
    return Fraction(entry.n_missing, entry.statistics.n_levels), entry.n_missing


def _levels_found(configurations: "list[ConfigurationCoverage]") -> str:
    n_levels = sum(each.statistics.n_levels for each in configurations)
    n_missing = sum(each.n_missing for each in configurations)
    return f"{n_levels - n_missing:,} of {counted(n_levels, 'level')}"


def _describe_found(entry: "ConfigurationCoverage") -> str:
    return f"{format_title(entry.statistics.configuration)}: {_levels_found([entry])}"


def _with_count(text: str, count: int) -> str:
    if count == 1:
        return text
    times = "×" if has_unicode() else "x"
    return f"{text}{times}{count}"


def _describe_missing(entry: "ConfigurationCoverage", name_all_terms: bool) -> str:
    """List the missing levels by term. List them by J if the terms are unknown or too many."""
    js_by_term = defaultdict(list)
    for (term, j), count in entry.missing_terms.items():
        js_by_term[term].append(_with_count(format_momentum(j), count))
    too_many = len(js_by_term) > _MOST_TERMS_NAMED and not name_all_terms
    words = []
    if too_many or not js_by_term:
        for two_j, n_found, n_levels in entry.by_j():
            if n_found < n_levels:
                words.append(_with_count(format_half(two_j), n_levels - n_found))
        return f"missing J: {' '.join(words)}"
    for term, js in js_by_term.items():
        words.append(f"{format_term(term, entry.statistics.parity)}({','.join(js)})")
    if sum(entry.missing_terms.values()) == entry.n_missing:
        return f"missing: {' '.join(words)}"
    return f"missing {entry.n_missing:,} of: {' '.join(words)}"


def _write_wrong_labels(output: Output, check: "LabelCheck") -> None:
    table = check.table()
    rows = table.rows
    if output.path is None and not has_unicode():
        rows = [(*cells, flatten_terms(problem)) for *cells, problem in rows]
    if not output.for_people:
        output.write_rows(table.columns, rows)
        return
    for line, parentage, term, j, problem in rows:
        label = " ".join(part for part in (parentage, term) if part)
        print(printable(f"line {line}: {label}, J = {format_momentum(j)}"))
        print_wrapped(problem, indent="    ", first_indent="  ")


def _write_missing_labels(output: Output, missing: "MissingLabels") -> None:
    if not output.for_people:
        output.write_rows(LABELS, missing.rows())
        return
    for index, each in enumerate(missing.configurations):
        if index > 0:
            print()
        print(f"{format_title(each.configuration)}, in {each.scheme.title} coupling:")
        print_multiplets(each.multiplets())
