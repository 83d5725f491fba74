import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.console import Console
from rich.text import Text
from textual import events

from tui.colour_codes import shorten
from tui.terminal import KeyReader


def names(*pieces, bound=None):
    reader = KeyReader(bound or {"ctrl+x": "stop"})
    found = []
    for second, piece in enumerate(pieces):
        found += [*reader.feed(piece, second), *reader.feed(b"", second + 0.9)]
    return [event.key if isinstance(event, events.Key) else type(event).__name__ for event in found]


@pytest.mark.parametrize(
    ("pieces", "keys"),
    [
        ([b"a\x1bq\x1b\x18"], ["a", "escape", "q", "escape", "ctrl+x"]),
        ([b"\x1b\x1b[A\x1bOP\x1b[[B"], ["escape", "up", "f1", "f2"]),
        ([b"\x1b[200~a\x1bq\x1b[A\x1b[201~"], ["Paste"]),
        ([b"\x1b[?62;4c\x1b[>1;95;0c\x1b[0n\x1b[8;24;80t\x1b[99x\x1bOz", b"m"], ["m"]),
        ([b"\x1b[?2026;2$y"], ["TerminalSupportsSynchronizedOutput"]),
        ([b"\r\n", b"\n", b"\r", b"\n"], ["enter"] * 3),
        ([b"\xe9", b"m", b"\xc2", b"\xa0", b"\xe2\x80\x8b", b"\x9bB"], ["m", "space", "down"]),
    ],
)
def test_bytes_become_keys(pieces, keys):
    assert names(*pieces) == keys


def test_a_binding_of_lf_wins():
    assert names(b"\n", b"\r\n", bound={"ctrl+j": "tune-down"}) == ["ctrl+j", "enter"]


def test_a_function_key_that_stops_does_so_even_in_pieces():
    assert names(b"\x1b", b"[15~", b"\x1b", b"[17~", bound={"f5": "stop"}) == [
        *("escape", "f5", "escape")
    ]


RUNS = st.tuples(
    st.sampled_from(["", "1;", "1;7;"]),
    st.sampled_from(["2;1;2;3", "2;200;0;0", "5;17"]),
    st.sampled_from(["2;0;0;0", "2;9;9;9", "5;2"]),
    st.sampled_from(["a", " ", "██"]),
).map(lambda run: "\x1b[{}38;{};48;{}m{}\x1b[0m".format(*run))


def looks(output):
    text = Text.from_ansi(output)
    return [(char, text.get_style_at_offset(Console(), n)) for n, char in enumerate(text.plain)]


@given(st.lists(RUNS | st.just("plain"), max_size=8).map("".join))
def test_shortened_output_looks_the_same(output):
    assert looks(shorten(output)) == looks(output)
    assert len(shorten(output)) <= len(output)
