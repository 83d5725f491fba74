"""Values as they stand in a file: in real units, and spelled so that the table reads them."""

import shlex
from collections.abc import Mapping, Sequence
from decimal import Decimal

from backends.core.errors import BadInput
from backends.core.fields import Field, Value


def hertz(amount: float) -> str:
    """500Hz, 12.5kHz, 145.5MHz."""
    size, unit = (10**6, "MHz") if amount >= 10**6 else (1000, "kHz")
    return f"{amount:g}Hz" if amount < 1000 else f"{Decimal(int(amount)) / size:f}{unit}"


def word(field: Field, value: Value) -> str:
    if isinstance(value, str):
        return value
    return hertz(value) if field.unit == "Hz" else f"{value}{field.unit}"


def tidy(field: Field, typed: str) -> str:
    """The usual spelling of a value. Raises BadInput unless the table allows it."""
    return word(field, field.decode(field.encode(typed)))


def join_pairs(pairs: Mapping[str, str]) -> str:
    return " ".join(f"{name}={shlex.quote(value)}" for name, value in pairs.items())


def split_pairs(text: str, names: Sequence[str]) -> dict[str, str]:
    """Each of the names must be there once."""
    try:
        pairs = [part.partition("=") for part in shlex.split(text)]
    except ValueError:
        raise BadInput("a quotation mark is not closed.") from None
    if sorted(name + equals for name, equals, _ in pairs) != sorted(f"{n}=" for n in names):
        raise BadInput(f"it takes {' '.join(f'{name}=...' for name in names)}, each once.")
    return {name: value for name, _, value in pairs}
