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
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Iterator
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
        # Some levels have no theoretical energy, and the ground level needs its observed one.
        if theoretical > 0:
            lines[index] = line[: OBSERVED.start] + NOT_OBSERVED + line[OBSERVED.stop :]
    blanked.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return answers


def same_energy(first: float, second: float) -> bool:
    return abs(first - second) <= max(1.0, 2e-6 * first)


def judge(pairs: list, answers: dict[int, float]) -> Iterator[tuple[object, Outcome]]:
    """Judge each level of CHIANTI for which NIST has exactly one level with the blanked energy."""
    nist_energies: dict[tuple, list[float]] = {}
    for pair in pairs:
        if pair.b and pair.b.energy_cm is not None:
            key = pair.b.configuration, pair.b.two_j
            nist_energies.setdefault(key, []).append(pair.b.energy_cm)
    for pair in pairs:
        if not pair.a or pair.a.line not in answers or not pair.a.configuration:
            continue
        answer = answers[pair.a.line]
        rivals = nist_energies.get((pair.a.configuration, pair.a.two_j), [])
        if sum(same_energy(answer, energy) for energy in rivals) != 1:
            continue
        if not pair.b:
            result = "unpaired"
        elif pair.b.energy_cm is not None and same_energy(answer, pair.b.energy_cm):
            result = "right"
        else:
            result = "wrong"
        yield pair, Outcome(result, pair.matched_by)
