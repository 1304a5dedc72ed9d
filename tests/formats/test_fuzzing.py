"""Whatever is typed or read, nothing but a TermdbError comes out.

FUZZ_EXAMPLES sets the number of examples, and draws new ones at each run.
"""

import os
import re
import warnings
from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

import termdb
from termdb.formats.listing import read_file
from termdb.formats.options import ReadOptions
from termdb.formats.readers import BUILT_IN
from termdb.notation import read
from termdb.selection.files import read_file_configurations
from tests.formats.samples import SAMPLES
from tests.formats.test_awkward_files import workbook
from tests.formats.test_reading import FAC, FORMS, ODDITIES
from tests.notation.test_spellings import SPELLINGS

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "0"))
fuzzing = settings(max_examples=EXAMPLES or 200, derandomize=not EXAMPLES)

FILES = [
    *(text for text, _ in SAMPLES.values()),
    *FORMS.values(),
    FAC,
    ODDITIES,
    "Configuration  Level  g\n2s2 2p2        3P0    1\n2s2 2p2        1D2    5\n",
    "ion,charge,configuration,2J\nC,1,2s2.2p,1\nC,2,2s2,0\n",
    "3d6 4s2  # iron\n2*7 3*1;3s>0\n2p6 3[s,p]2\n2p2 3P0\n",
    "*\n1\n2s(2,i)2p(2,*)\n\n3s,3p,3d\n0,4\n2\nn\n",
]
PIECES = st.sampled_from(
    [
        *"0123456789spdfzSPDJ ,;|\t\n\r\"'#=*+-./?()[]<>{}^_\\²₃½٣°ßİ\0\x0c\x85",
        *("", "-1", "1/0", "1e9", "nan", "9" * 30, "9" * 5000, "999", "[999]", "Limit", "Term"),
        *("Configuration", "2J", "conf_k", "(3P)", "<3/2>", "[Ar]", "3*8", "4f7", " or "),
    ]
)


@st.composite
def mutated(draw, texts):
    """A sound text, with a few of its characters, words or lines replaced."""
    text = draw(st.sampled_from(texts))
    for _ in range(draw(st.integers(1, 4))):
        unit = draw(st.sampled_from([r"(?s).", r"\w+|\W", r"\S+|\s+", r".*\n|.+"]))
        parts = re.findall(unit, text) or [""]
        i = draw(st.randoms(use_true_random=False)).randrange(len(parts))
        parts[i] = draw(PIECES | st.sampled_from(parts)) + draw(st.sampled_from(["", parts[i]]))
        text = "".join(parts)
    return text


def read_in_every_way(path, column=None):
    with warnings.catch_warnings(action="ignore", category=termdb.TermdbWarning):
        with suppress(termdb.TermdbError):
            read_file_configurations(path, ReadOptions(column))
        with suppress(termdb.TermdbError):
            listing = read_file(path, column)
            assert all(row.line > 0 for row in (*listing.entries, *listing.skipped))
            termdb.coverage(path, column, skip_invalid=True).table()


@fuzzing
@given(mutated([text for texts in SPELLINGS.values() for text in texts]), st.booleans())
def test_a_spelling_is_refused_or_reads_back_from_its_canonical_form(text, add_up):
    try:
        spec = read(text, add_up).spec
    except termdb.TermdbError:
        return
    assert read(str(spec)).spec == spec


@fuzzing
@given(mutated(FILES), st.sampled_from([None, None, None, "1", "2", "Term"]))
def test_a_text_file_is_read_or_refused(write, text, column):
    read_in_every_way(write(text), column)


COLUMNS = [None, "j=2", "j=J,term=none", "configuration=2,2j=1", "symbol=2,energy=9", "g=3,ion=1"]
COLUMNS += ["lower_configuration=1,upper_configuration=2,upper_j=3", "unit=2,uncertainty=4"]
READERS = [None, "table", "nist", "list", *(reader.short_name for reader in BUILT_IN)]
READERS += ["header=2", "header=none", "header=99", "separator=spaces", "separator=none"]
READERS += ["blank=above,rydberg=yes,capitals=lost", "encoding=utf-16", "nist,separator=bar"]


@fuzzing
@given(mutated(FILES), st.sampled_from(COLUMNS), st.sampled_from(READERS))
def test_inspect_finds_a_problem_just_when_reading_does(write, text, columns, reader):
    path = write(text)
    try:
        problems = read_file(path, columns=columns, reader=reader).problems
    except termdb.TermdbError as error:
        problems = [str(error)]
    try:
        inspection = termdb.inspect(path, columns=columns, reader=reader)
    except termdb.InputError as error:  # The options contradict each other.
        assert [str(error)] == problems
        return
    assert set(problems) <= set(inspection.problems)
    assert bool(problems) == bool(inspection.problems)
    assert inspection.table()


CELLS = st.sampled_from([None, "2p2", "2p.3s", "3P", "3P0", "=A1", "J", "#N/A", "3*2", True, 1e300])
WORKBOOK = workbook(("2p2", "3P", 0))


@settings(fuzzing, max_examples=fuzzing.max_examples // 10)
@given(st.lists(st.lists(CELLS | st.integers(-1, 5), max_size=4), max_size=5))
def test_a_workbook_is_read_or_refused(write, rows):
    read_in_every_way(write(workbook(*rows)))


@settings(fuzzing, max_examples=fuzzing.max_examples // 5)
@given(st.sampled_from([WORKBOOK, FAC.encode("utf-16"), b" "]), st.floats(0, 1), st.binary())
def test_damaged_bytes_are_read_or_refused(write, data, place, damage):
    at = int(place * len(data))
    read_in_every_way(write(data[:at] + damage + data[at + len(damage) :]))
