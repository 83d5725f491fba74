"""Keys as keymap files spell them, and as the screen shows them."""

from textual import events

_SYMBOLS = {"up": "↑", "down": "↓", "left": "←", "right": "→", "pageup": "PgUp", "pagedown": "PgDn"}


def key_name(event: events.Key) -> str:
    typed = event.character if event.is_printable and "+" not in event.key else None
    return typed if typed and typed != " " else event.key


def key_label(key: str) -> str:
    if key.startswith("ctrl+") and len(key) == len("ctrl+x"):
        return f"^{key[-1].upper()}"
    return _SYMBOLS.get(key, key if len(key) == 1 else key.title())


def spell_arrows(label: str) -> str:
    """For ASCII, in which an arrow would look like one of the keys ^ v < >."""
    label = label.replace("↑↓", "Up/Dn").replace("←→", "Lt/Rt")
    for key in ("up", "down", "left", "right"):
        label = label.replace(_SYMBOLS[key], key.title())
    return label
