"""The radios, by the name of their folder. Only the chosen one is imported."""

from importlib import import_module

from backends.core.errors import BadInput
from backends.core.radio import Radio

RADIOS = {
    "ft991": "Yaesu FT-991 and FT-991A",
    "ts890": "Kenwood TS-890",
    "ardv1": "AOR AR-DV1",
    "ar5001d": "AOR AR5001D",
}


def radio_name(typed: str) -> str:
    """A radio may also be written as on its front panel: FT-991A, TS-890S, AR-DV1."""
    plain = typed.lower().replace("-", "").replace(" ", "")
    name = next((known for known in RADIOS if known in (plain, plain.rstrip("as"))), None)
    if name is None:
        raise BadInput(f"{typed!r} is not a radio that rigterm knows. Use {', '.join(RADIOS)}.")
    return name


def load_radio(typed: str) -> Radio:
    radio: Radio = import_module(f"backends.radios.{radio_name(typed)}").RADIO
    return radio
