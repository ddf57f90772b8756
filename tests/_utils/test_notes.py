import copy
import pickle

import pytest

from netevalues._utils.errors import Option
from netevalues._utils.notes import Note, as_note, at_level, caution, with_code, without_code


def test_users_text_is_never_a_template():
    note = Note(
        "kept", "Kept {name:quoted} of {count:#node}.", name="{count} {0.__class__}", count=1
    )
    assert note == "Kept '{count} {0.__class__}' of 1 node."
    assert as_note("{braces}") == "{braces}"


def test_a_note_holds_only_the_names_that_it_could_show():
    note = Note("many", "Dropped {names:listed}.", names=iter(range(10**9)))
    assert note.endswith("'11', ….") and len(note.values["names"]) == 13


@pytest.mark.parametrize("again", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_copy_keeps_its_data(again):
    note = again(caution("odd", "{n:#row} look odd.", "Give {how}.", n=2, how=Option("header")))
    assert note == "2 rows look odd. Give header= (--header)."
    assert (note.code, note.level, note.values["n"]) == ("odd", "caution", 2)


def test_notes_are_picked_by_code_and_level_among_plain_strings():
    notes = ["mine", Note("a", "Same words."), caution("b", "Same words.")]
    assert [x.code for x in at_level(notes, "note")] == ["uncoded", "a"]
    assert [x.level for x in with_code(notes, "b")] == ["caution"]
    assert [x.code for x in without_code(notes, "a")] == ["uncoded", "b"]
