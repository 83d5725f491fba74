"""Reads and checks keymap files."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from backends.core.errors import BadInput, did_you_mean
from backends.files import storage
from keymaps.actions import ACTIONS

BUILT_IN = Path(__file__).parent
UNBOUND = "none"
_NAMED_KEYS = (
    *("up", "down", "left", "right", "home", "end", "pageup", "pagedown", "insert", "delete"),
    *("enter", "space", "tab", "backspace", "escape", *(f"f{n}" for n in range(1, 13))),
)
_UNDELIVERED = re.compile(r"ctrl\+([him0-9]|enter|tab|backspace|escape)")
_SAFE_STOP_KEY = re.compile(r"ctrl\+[a-z]|f\d+")


@dataclass(frozen=True)
class Keymap:
    name: str
    bindings: Mapping[str, str]
    """Keys, the extending file's first. A value is an action, or a colon and a console line."""

    def keys_for(self, action: str) -> list[str]:
        return [key for key, bound in self.bindings.items() if bound == action]

    def without(self, actions: Collection[str]) -> "Keymap":
        return Keymap(self.name, {k: b for k, b in self.bindings.items() if b not in actions})

    @property
    def stop_keys(self) -> list[str]:
        """Those that every terminal delivers, and that no text field takes for typing."""
        return [key for key in self.keys_for("stop") if _SAFE_STOP_KEY.fullmatch(key)]


def load_keymap(name: str) -> Keymap:
    path = storage.find_named(name, "keymaps", BUILT_IN)
    bindings = {key: bound for key, bound in _bindings(path, ()).items() if bound != UNBOUND}
    keymap = Keymap(name, bindings)
    if not keymap.stop_keys:
        raise BadInput(
            f'{path}: no key stops transmitting from every screen. Add "ctrl+x" = "stop" '
            "(a ctrl+letter or F key) under [keys]."
        )
    return keymap


def _bindings(path: Path, extending: tuple[Path, ...]) -> dict[str, str]:
    table = storage.read_toml(path)
    storage.check_keys(path, table, ["extends", "keys"])
    keys = table.get("keys", {})
    storage.check_type(path, "keys", keys, dict, "[keys]")
    own = {_key(path, key): _bound(path, key, bound) for key, bound in keys.items()}
    parent = storage.parent_file(path, table, "keymaps", BUILT_IN, "default", extending)
    inherited = _bindings(parent, (*extending, path)) if parent else {}
    return own | {key: bound for key, bound in inherited.items() if key not in own}


def _key(path: Path, typed: str) -> str:
    if len(typed) == 1 and typed.isprintable():
        return "space" if typed == " " else typed
    *modifiers, base = key = typed.lower().split("+")
    if modifiers == ["shift"] and len(base) == 1 and base.isalpha():
        return base.upper()
    known = base in _NAMED_KEYS or (modifiers and len(base) == 1 and base.isalnum())
    if not known or not set(modifiers) <= {"ctrl", "shift"}:
        fix = did_you_mean(base, _NAMED_KEYS) or ' Write keys like "g", "ctrl+g", "f5" or "pageup".'
        raise BadInput(f"{path}: keys.{typed} is not a key.{fix}")
    if _UNDELIVERED.fullmatch("+".join(key)):
        raise BadInput(f"{path}: terminals do not deliver keys.{typed}. Choose another key.")
    return "+".join([*sorted(modifiers), base])


def _bound(path: Path, key: str, bound: object) -> str:
    storage.check_type(path, f"keys.{key}", bound, str, f'"{key}" = "tune-up"')
    text = str(bound).strip()
    if text.startswith(":") and text[1:].strip():
        return text
    action = text.lower().replace("_", "-")
    if action not in (*ACTIONS, UNBOUND):
        raise BadInput(
            f"{path}: keys.{key} = {text!r} is not an action.{did_you_mean(action, ACTIONS)} "
            f'For a console line, write ":{text}".'
        )
    return action
