import pytest
from textual import events

from tui.terminal import KeyParser


@pytest.mark.parametrize(
    ("typed", "keys"),
    [
        ("\x1b:7", ["escape", "colon", "7"]),
        ("a\x1bq\x1b\x18", ["a", "escape", "q", "escape", "ctrl+x"]),
        ("\x1b\x1b[A\x1bOP", ["escape", "up", "f1"]),
    ],
)
def test_an_escape_in_a_burst_of_keys_is_a_key_of_its_own(typed, keys):
    assert [event.key for event in KeyParser().feed_apart(typed)] == keys


def test_an_escape_in_a_paste_is_no_key():
    (paste,) = KeyParser().feed_apart("\x1b[200~a\x1bq\x1b[A\x1b[201~")
    assert isinstance(paste, events.Paste)
