"""What a release offered keeps working: released.txt lists it, and only a release changes that."""

from dataclasses import replace

import termdb
from termdb.formats.listing import Entry, Skipped
from tests.promises.surface import RELEASED, surface

# The lines of released.txt that no longer hold, and why that breaks no promise.
EXCEPTIONS = {
    # The default is still LS, except for a sub-configuration, which this default made an error.
    "termdb.labels has coupling = 'ls'",
    # These held the check's own working records, which the manual never showed.
    "coverage().labels.misnamed",
    "coverage().labels.named",
}


def broken(released, present):
    """Facts that have gone, and new requirements of what was released. A requirement may go."""
    gone = {fact for fact in released - present if " requires " not in fact}
    asked = {fact for fact in present - released if " requires " in fact}
    return sorted(gone | {fact for fact in asked if fact.partition(" requires ")[0] in released})


def test_all_that_was_released_is_still_offered():
    released = set(RELEASED.read_text().splitlines())
    assert broken(released - EXCEPTIONS, surface()) == []


def test_a_readers_rows_take_their_released_arguments():
    spec = termdb.parse("2p2")
    cells = replace(Entry(1, spec).written, parentage="2p2", term="3P", energy="16.4", unit="cm-1")
    entry = Entry(7, spec, (2,), None, (), "C I", cells, ("2p2", "3P"), True)
    assert (entry.term_text, entry.energy, entry.unit) == ("3P", "16.4", "cm-1")
    assert (entry.written, entry.label, entry.may_repeat) == (cells, ("2p2", "3P"), True)
    assert replace(entry, written=replace(cells, energy="43.4")).energy == "43.4"
    skipped = Skipped(8, "no J", False, cells, spec, (), "C I")
    assert (skipped.written, skipped.spec, skipped.ion) == (cells, spec, "C I")
    assert skipped.level.energy == "16.4"


def test_a_removal_a_reordering_and_a_new_requirement_each_break_the_promise():
    released = {"f", "f takes a at 0", "f requires a", "g", "view v has a,b"}
    assert broken(released, released - {"f requires a"} | {"h", "h requires a"}) == []
    assert broken(released, released - {"g"}) == ["g"]
    assert broken(released, released - {"view v has a,b"} | {"view v has b,a"}) == [
        "view v has a,b"
    ]
    assert broken(released, released | {"f requires b"}) == ["f requires b"]
