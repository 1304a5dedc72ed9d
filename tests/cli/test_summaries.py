"""A command's summary says what happened, and leaves out what did not."""

import re


def summary(outcome):
    assert outcome.status == 0, outcome.err
    return re.sub(r"; [\d.]+ s$", "", outcome.err.strip())


def test_add_tells_what_is_new_from_what_was_stored(run):
    assert summary(run("add", "2p2")) == "added 1 configuration"
    assert (
        summary(run("add", "2*2")) == "added 2 configurations; 1 configuration was already stored"
    )
    assert summary(run("add", "2*2")) == "3 configurations were already stored"


def test_a_job_with_nothing_to_do_says_so(run):
    run("db", "init")
    assert summary(run("arrays")) == "added nothing"
    assert summary(run("db", "verify")) == "checked an empty database: no problems"
    assert summary(run("db", "copy", "other.sqlite")) == "copied nothing"


def test_remove_names_only_what_it_found(run):
    run("add", "2p1", "2p2", "--collection", "mine")
    assert summary(run("remove", "3d1", "--yes")) == "1 not stored"
    removed = run("remove", "--collection", "mine", "--yes")
    assert summary(removed) == "removed 2 configurations; 2 left the collection"
