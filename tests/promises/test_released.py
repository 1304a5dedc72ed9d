"""What a release offered keeps working: released.txt lists it, and only a release changes that."""

from tests.promises.surface import RELEASED, surface


def broken(released, present):
    """Facts that have gone, and new requirements of what was released. A requirement may go."""
    gone = {fact for fact in released - present if " requires " not in fact}
    asked = {fact for fact in present - released if " requires " in fact}
    return sorted(gone | {fact for fact in asked if fact.partition(" requires ")[0] in released})


def test_all_that_was_released_is_still_offered():
    assert broken(set(RELEASED.read_text().splitlines()), surface()) == []


def test_a_removal_a_reordering_and_a_new_requirement_each_break_the_promise():
    released = {"f", "f takes a at 0", "f requires a", "g", "view v has a,b"}
    assert broken(released, released - {"f requires a"} | {"h", "h requires a"}) == []
    assert broken(released, released - {"g"}) == ["g"]
    assert broken(released, released - {"view v has a,b"} | {"view v has b,a"}) == [
        "view v has a,b"
    ]
    assert broken(released, released | {"f requires b"}) == ["f requires b"]
