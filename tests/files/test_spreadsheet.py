import pytest
from hypothesis import given
from hypothesis import strategies as st

from backends.files.spreadsheet import escape_cell, unescape_cell

CELLS = {
    "=1+1": "'=1+1",
    "+A": "'+A",
    "-600": "'-600",
    "@SUM": "'@SUM",
    "\tx": "'\tx",
    "\rx": "'\rx",
    "'=1": "''=1",
    "'tis": "'tis",
    "A=B": "A=B",
    "'": "'",
    "": "",
}


@pytest.mark.parametrize(("text", "cell"), CELLS.items())
def test_only_what_could_be_a_formula_or_the_escape_is_escaped(text, cell):
    assert escape_cell(text) == cell
    assert unescape_cell(cell) == text


def test_a_cell_that_another_program_left_bare_is_read_as_it_is():
    assert unescape_cell("-600") == "-600"


@given(st.text("'=+-@\t\r a", max_size=5))
def test_any_text_comes_back(text):
    assert not escape_cell(text).startswith(tuple("=+-@\t\r"))
    assert unescape_cell(escape_cell(text)) == text
