import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.console import Console
from rich.text import Text
from textual import events

from tui.colour_codes import shorten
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


RUNS = st.tuples(
    st.sampled_from(["", "1;", "1;7;"]),
    st.sampled_from(["1;2;3", "200;0;0"]),
    st.sampled_from(["0;0;0", "9;9;9"]),
    st.sampled_from(["a", " ", "██"]),
).map(lambda run: "\x1b[{}38;2;{};48;2;{}m{}\x1b[0m".format(*run))


def looks(output):
    text = Text.from_ansi(output)
    return [(char, text.get_style_at_offset(Console(), n)) for n, char in enumerate(text.plain)]


@given(st.lists(RUNS | st.just("plain"), max_size=8).map("".join))
def test_shortened_output_looks_the_same(output):
    assert looks(shorten(output)) == looks(output)
    assert len(shorten(output)) <= len(output)
