"""Reads and checks theme files."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from backends.core.errors import BadInput
from backends.files import storage

BUILT_IN = Path(__file__).parent
ROLES = ("background", "surface", "text", "muted", "border", "accent", "good", "warning", "danger")
_HEX = re.compile(r"#[0-9a-f]{6}|#[0-9a-f]{3}")
_ANSI = re.compile(r"default|(bright_)?(black|red|green|yellow|blue|magenta|cyan|white)")


@dataclass(frozen=True)
class Theme:
    name: str
    dark: bool
    colours: Mapping[str, str]
    """By role. Each is `#rrggbb`, or the name of one of the terminal's own colours."""
    waterfall: Sequence[str]
    """From no signal to the strongest."""


def theme_names() -> list[str]:
    return list(storage.named_files("themes", BUILT_IN))


def load_theme(name: str) -> Theme:
    table = _table(storage.find_named(name, "themes", BUILT_IN), ())
    return Theme(name.lower(), table["dark"], table["colours"], table["waterfall"])


def _table(path: Path, extending: tuple[Path, ...]) -> dict[str, Any]:
    table = storage.read_toml(path)
    if "colors" in table:
        table["colours"] = table.pop("colors")
    storage.check_keys(path, table, ["extends", "dark", "colours", "waterfall"])
    parent = storage.parent_file(path, table, "themes", BUILT_IN, "dark", extending)
    inherited = _table(parent, (*extending, path)) if parent else {"colours": {}}
    merged = {**inherited, **table}
    storage.check_type(path, "dark", merged["dark"], bool, "dark = true")
    storage.check_type(path, "colours", merged["colours"], dict, "[colours]")
    example = 'waterfall = ["#000000", "#ffffff"]'
    storage.check_type(path, "waterfall", merged["waterfall"], list, example)
    if len(merged["waterfall"]) < 2:
        raise BadInput(f"{path}: waterfall needs two colours or more. Write it like {example}")
    own = storage.lower_keys(merged["colours"])
    storage.check_keys(path, own, ROLES, "colours.")
    colours = {role: _colour(path, f"colours.{role}", value) for role, value in own.items()}
    waterfall = [_colour(path, "waterfall", value) for value in merged["waterfall"]]
    return {**merged, "colours": {**inherited["colours"], **colours}, "waterfall": waterfall}


def _colour(path: Path, key: str, value: object) -> str:
    text = re.sub("[ -]", "_", str(value).strip().lower())
    if _HEX.fullmatch(text):
        return text if len(text) == 7 else "#" + "".join(digit * 2 for digit in text[1:])
    if not _ANSI.fullmatch(text):
        raise BadInput(
            f'{path}: {key} = {value!r:.40} is not a colour. Write "#ffb000", or a terminal '
            'colour such as "green" or "bright_red".'
        )
    return text
