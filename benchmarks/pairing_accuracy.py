"""Measure how often `compare` finds the partner that the CHIANTI team chose.

Many of CHIANTI's levels have a theoretical energy, and also an observed one that was taken from
NIST. The observed energies are blanked, and the file is compared with NIST's table of the same ion.
A pair is right if NIST's energy is the blanked one.

    python -m benchmarks.pairing_accuracy CHIANTI_FOLDER NIST_FOLDER [--elements even|odd]

The first folder holds files such as fe_2.elvlc, and the second files such as fe_ii_levels.dat.
Both may lie in subfolders.
"""

import argparse
import re
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import termdb
from termdb.notation.ion import roman

LEAST_RIGHT = 0.98
MOST_WRONG = 0.012
MOST_WRONG_IF_CERTAIN = 0.01

# The columns of CHIANTI's format since version 8.
OBSERVED = slice(57, 72)
THEORETICAL = slice(72, 87)
NOT_OBSERVED = f"{-1:15.3f}"


class IonFiles(NamedTuple):
    ion: termdb.Ion
    chianti: Path
    nist: Path


class Outcome(NamedTuple):
    """What became of one level. `result` is right, wrong or unpaired."""

    result: str
    matched_by: str | None


def find_files(chianti_folder: Path, nist_folder: Path) -> Iterator[IonFiles]:
    """Yield each ion that has a file in both folders."""
    nist_files = {path.name: path for path in nist_folder.rglob("*_levels.dat")}
    for path in sorted(chianti_folder.rglob("*.elvlc")):
        match = re.fullmatch(r"([a-z]+)_([0-9]+)", path.stem)
        if not match:
            continue
        numeral = roman(int(match[2]))
        nist = nist_files.get(f"{match[1]}_{numeral.lower()}_levels.dat")
        if nist:
            yield IonFiles(termdb.ion(f"{match[1].title()} {numeral}"), path, nist)


def blank_observed(original: Path, blanked: Path) -> dict[int, float]:
    """Copy a file without its observed energies. Return those that theory misses, by line."""
    lines = original.read_text(encoding="latin-1").splitlines()
    answers = {}
    for index, line in enumerate(lines):
        if line.strip() == "-1":
            del lines[index + 1 :]
            break
        observed = float(line[OBSERVED])
        theoretical = float(line[THEORETICAL])
        if observed > 0 and theoretical > 0 and not same_energy(observed, theoretical):
            answers[index + 1] = observed
        if index > 0:  # The first level is the zero of both kinds of energy.
            lines[index] = line[: OBSERVED.start] + NOT_OBSERVED + line[OBSERVED.stop :]
    blanked.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return answers


def same_energy(first: float, second: float) -> bool:
    return abs(first - second) <= max(1.0, 2e-6 * first)


def judge(pairs: list[termdb.LevelPair], answers: dict[int, float]) -> Iterator[Outcome]:
    """Judge each level of CHIANTI for which NIST has exactly one level with the blanked energy."""
    nist_energies = defaultdict(list)
    for pair in pairs:
        if pair.b and pair.b.energy_cm is not None:
            nist_energies[pair.b.configuration, pair.b.two_j].append(pair.b.energy_cm)
    for pair in pairs:
        if not pair.a or pair.a.line not in answers or not pair.a.configuration:
            continue
        answer = answers[pair.a.line]
        rivals = nist_energies[pair.a.configuration, pair.a.two_j]
        if sum(same_energy(answer, energy) for energy in rivals) != 1:
            continue
        if not pair.b:
            result = "unpaired"
        elif pair.b.energy_cm is not None and same_energy(answer, pair.b.energy_cm):
            result = "right"
        else:
            result = "wrong"
        yield Outcome(result, pair.matched_by)


def outcomes_of_ion(files: IonFiles, folder: Path) -> list[Outcome]:
    blanked = folder / files.chianti.name
    answers = blank_observed(files.chianti, blanked)
    comparison = termdb.compare(blanked, files.nist, files.ion, unit="cm-1")
    return list(judge(comparison.pairs[files.ion.name], answers))


def report(title: str, by_ion: list[list[Outcome]]) -> bool:
    """Print the shares of right, wrong and unpaired levels. Return whether the targets are met."""
    outcomes = list(chain.from_iterable(by_ion))
    results = Counter(outcome.result for outcome in outcomes)
    certain = Counter(each.result for each in outcomes if each.matched_by in ("label", "order"))
    guessed = Counter(each.result for each in outcomes if each.matched_by == "energy")
    if not certain:
        print(f"{title}: no pair to judge")
        return False
    right = results["right"] / len(outcomes)
    wrong = results["wrong"] / len(outcomes)
    wrong_if_certain = certain["wrong"] / certain.total()
    holds = (
        right >= LEAST_RIGHT and wrong <= MOST_WRONG and wrong_if_certain <= MOST_WRONG_IF_CERTAIN
    )
    print(
        f"{title}: {len(outcomes):,} levels in {sum(map(bool, by_ion))} ions; {right:.2%} right, "
        f"{wrong:.2%} wrong, {results['unpaired'] / len(outcomes):.2%} unpaired\n"
        f"    by label or order: {certain['wrong']} of {certain.total():,} wrong "
        f"({wrong_if_certain:.2%}); by energy: {guessed['wrong']} of {guessed.total():,} wrong; "
        + ("ok" if holds else "MISSED")
    )
    return holds


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.pairing_accuracy",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("chianti", type=Path, help="the folder of CHIANTI's files")
    parser.add_argument("nist", type=Path, help="the folder of NIST's tables")
    parser.add_argument("--elements", choices=("even", "odd"), help="use only even or odd Z")
    arguments = parser.parse_args()

    by_kind = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        for files in find_files(arguments.chianti, arguments.nist):
            kind = "odd" if files.ion.atomic_number % 2 else "even"
            if arguments.elements not in (None, kind):
                continue
            try:
                by_kind[kind].append(outcomes_of_ion(files, Path(folder)))
            except ValueError as error:
                print(f"{files.ion.name} is left out: {error}")
    if len(by_kind) > 1:
        for kind in ("even", "odd"):
            report(f"{kind} Z", by_kind[kind])
    title = f"{arguments.elements} Z" if arguments.elements else "all"
    return 0 if report(title, by_kind["even"] + by_kind["odd"]) else 1


if __name__ == "__main__":
    raise SystemExit(main())
