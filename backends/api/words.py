"""Reading and writing frequencies and text in the way that the station does, and its errors."""

from backends.core.bands import band_at
from backends.core.errors import BadInput, NoLink, Refused, RigError
from backends.core.frequency import dotted, parse_span, with_unit
from backends.core.spaces import plain_spaces
from backends.core.text import mask_secrets, printable
from backends.core.typed import whole_number

__all__ = [
    "BadInput",
    "NoLink",
    "Refused",
    "RigError",
    "band_at",
    "dotted",
    "mask_secrets",
    "parse_span",
    "plain_spaces",
    "printable",
    "whole_number",
    "with_unit",
]
