import pytest
from typer.testing import CliRunner

from tui.cli.commands import app


def completed(line):
    words = {"COMP_WORDS": line, "COMP_CWORD": str(line.count(" "))}
    env = {"_RIGTERM_COMPLETE": "complete_bash", **words}
    return CliRunner().invoke(app, prog_name="rigterm", env=env).output.split()


@pytest.mark.parametrize(
    ("line", "names"),
    [
        ("rigterm --profile ", ["shack", "loft"]),
        ("rigterm status --profile l", ["loft"]),
        ("rigterm demo --theme a", ["amber", "ansi", "autumn"]),
        ("rigterm --keymap v", ["vim"]),
    ],
)
def test_names_are_completed(config_folder, line, names):
    (config_folder / "config.toml").write_text(
        '[profiles.shack]\nradio = "ft991"\n[profiles.loft]\nradio = "ardv1"'
    )
    (config_folder / "themes").mkdir()
    (config_folder / "themes" / "autumn.toml").touch()
    assert completed(line) == names


def test_a_broken_config_completes_nothing(config_folder):
    (config_folder / "config.toml").write_text("[profiles")
    assert completed("rigterm --profile ") == []
