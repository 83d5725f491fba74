import pytest

from backends.core.errors import BadInput
from tests.screens import operating
from themes.loader import ROLES, load_theme, theme_names


@pytest.fixture
def write(config_folder):
    (config_folder / "themes").mkdir()
    return (config_folder / "themes" / "mine.toml").write_text


async def test_every_theme_is_complete_and_draws():
    assert theme_names() == ["amber", "ansi", "dark", "light", "night"]
    async with operating("ft991") as op:
        for name in ["light", "night", "amber", "ansi", "dark"]:
            await op.press("T")
            await op.pilot.pause()
            assert (op.app.theme, tuple(load_theme(name).colours)) == (name, ROLES)
            await op.sees("14.074.000")


def test_a_user_theme_needs_only_what_differs(write):
    write('extends = "amber"\n[colors]\nAccent = "#F00"')
    assert load_theme("mine").colours == {**load_theme("amber").colours, "accent": "#ff0000"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('[colours]\naccent = "orangey"', "colours.accent.*#ffb000"),
        ('[colours]\nacent = "red"', "colours.acent.*accent"),
        ('waterfall = ["red"]', "two colours"),
    ],
)
def test_a_mistake_names_the_file_the_key_and_the_fix(write, text, words):
    write(text)
    with pytest.raises(BadInput, match=f"mine.toml.*{words}"):
        load_theme("mine")
