"""One row's ordinary cells as a channel."""

import re
import unicodedata

from backends.core.channels import Channel
from backends.core.errors import BadInput
from backends.core.frequency import with_unit
from backends.files.channel_files.cells import KHZ, MHZ, Cells
from backends.files.channel_files.columns import Layout
from backends.files.channel_files.modes import NARROW_CW, mode_named
from backends.files.channel_files.numbers import read_number
from backends.files.channel_files.tones import read_tones
from backends.files.spreadsheet import unescape_cell

_MAX_NAME = 1000
_MAX_LOCATION = 999_999
_DUPLEXES = {
    **dict.fromkeys(["", "simplex", "s", "none"], ""),
    **dict.fromkeys(["+", "plus", "dup+", "+dup", "+rpt"], "+"),
    **dict.fromkeys(["-", "minus", "dup-", "-dup", "-rpt"], "-"),
    "split": "split",
    "off": "off",
}
_SKIPS = {
    **dict.fromkeys(["s", "skip"], True),
    **dict.fromkeys(["scan", "p", "pscan", "pskip", "select"], False),
}
_CHANNEL_STEPS_HZ = (2500, 5000, 6250, 10_000, 12_500, 20_000, 25_000)


def read_channel(cells: Cells) -> Channel:
    frequency_hz = cells.frequency("frequency")
    duplex, offset_hz = _duplex(cells, frequency_hz)
    mode = _mode(cells)
    return Channel(
        location=_location(cells),
        frequency_hz=frequency_hz,
        name=_name(cells),
        mode=mode,
        duplex=duplex,
        offset_hz=offset_hz,
        tones=read_tones(cells),
        skip=_skip(cells),
        step_hz=_step(cells, mode),
    )


def _location(cells: Cells) -> int | None:
    field = cells.habits.place_field
    if field is None and cells.text("location"):
        cells.notes.append(f"{cells.title('location')} holds no channel numbers, and is left out")
    if field is None or not cells.text(field):
        return None
    if re.fullmatch(r"[plu]-?\d+[lu]?", cells.word(field)):
        cells.notes.append("A special memory such as P1 is read as a channel with no location")
        return None
    number = read_number(cells.text(field))
    location = None
    if number and not number.unit and number.sign != "-":
        # A spreadsheet may show 1203 as 1,203 and 1 as 1.000.
        is_grouped = number.doubtful_mark not in ("", cells.habits.decimal_mark)
        amount = number.amount * 1000 if is_grouped else number.amount
        location = int(amount) if amount == int(amount) else None
    if location is None or location > _MAX_LOCATION:
        raise cells.bad(field, f"is not a channel number. Use one from 0 to {_MAX_LOCATION}.")
    return location


def _name(cells: Cells) -> str:
    # A column called Channel holds numbers in some sheets and names in others.
    field = "name" if cells.has("name") or cells.habits.place_field == "channel" else "channel"
    raw = cells.record.raw(field)
    if len(raw) > _MAX_NAME:
        raise cells.bad(field, f"is over {_MAX_NAME} characters long. Shorten it.")
    name = unicodedata.normalize("NFC", raw).replace("\xa0", " ").strip(" ")
    if raw != raw.strip(" \xa0"):
        cells.notes.append("Spaces before or after a name are left out")
    return unescape_cell(name)


def _mode(cells: Cells) -> str | None:
    text = cells.text("mode")
    if not text:
        return None
    mode = mode_named(text)
    if cells.layout is Layout.OPENGD77 and cells.word("mode") == "digital":
        mode = "DMR"
    elif cells.layout is Layout.REPEATERBOOK and mode is None:
        listed = [known for word in re.split("[ ,/]", text) if (known := mode_named(word))]
        mode = "FM" if "FM" in listed else next(iter(listed), None)
    if mode is None:
        raise cells.bad("mode", "is not known. Use one such as FM, NFM, AM, USB, LSB or CW.")
    if text.upper() in NARROW_CW:
        cells.notes.append("Narrow CW is read as CW, with the radio's own filter width")
    return "NFM" if mode == "FM" and _is_narrow(cells) else mode


def _is_narrow(cells: Cells) -> bool:
    width = read_number(cells.text("bandwidth"))
    return cells.flag("narrow") or (width is not None and 0 < width.amount <= 12.5)


def _duplex(cells: Cells, frequency_hz: int) -> tuple[str, int]:
    if cells.flag("rx_only"):
        return "off", 0
    duplex = _direction(cells)
    if duplex == "off" or (duplex == "" and cells.layout is Layout.CHIRP):
        return duplex, 0  # CHIRP leaves an old offset in such rows.
    if cells.text("tx_frequency") and (tx_hz := cells.frequency("tx_frequency")):
        return _duplex_to(tx_hz, frequency_hz, duplex)
    if duplex == "":
        return "", 0
    if not cells.has("offset"):
        raise BadInput("It has a shift, but the file has no Offset column. Add one.")
    if duplex == "split":
        return duplex, cells.frequency("offset")
    offset_hz = _shift(cells, duplex)
    if duplex is None:
        raise cells.bad("offset", "has no direction. Put + or - before it, or add a Duplex column.")
    if duplex == "-" and offset_hz >= max(frequency_hz, 100 * MHZ):  # Meant as kHz.
        raise cells.bad("offset", "is more than the frequency. Write it in MHz, such as 0.6.")
    if offset_hz == 0:
        cells.notes.append("A shift of 0 Hz transmits on the receive frequency")
    return duplex, offset_hz


def _direction(cells: Cells) -> str | None:
    """None if the row has a size of shift, or a transmit frequency, but no direction."""
    if cells.text("duplex") or cells.layout is Layout.CHIRP:
        duplex = cells.choice("duplex", _DUPLEXES, "+, -, split, off or nothing")
        # Outside CHIRP, it is the shift that is off and not the transmitter.
        return "" if duplex == "off" and cells.layout is Layout.RT_SYSTEMS else duplex
    if cells.text("tx_frequency").strip("0.,"):
        return None
    if cells.word("offset") in _DUPLEXES:
        return _DUPLEXES[cells.word("offset")]
    shift = cells.number("offset", "-0.6")
    if not shift.amount:
        return ""
    return shift.sign or ("" if cells.has("duplex") else None)


def _duplex_to(tx_hz: int, rx_hz: int, stated: str | None) -> tuple[str, int]:
    direction = "+" if tx_hz > rx_hz else "-" if tx_hz < rx_hz else ""
    if stated not in (None, "split", direction):
        raise BadInput(
            f"The transmit frequency, {with_unit(tx_hz)}, does not agree with the direction of "
            "the shift. Mend one of them."
        )
    in_another_band = abs(tx_hz - rx_hz) > rx_hz / 10
    if stated == "split" or (stated is None and in_another_band):
        return "split", tx_hz
    return direction, abs(tx_hz - rx_hz)


def _shift(cells: Cells, direction: str | None) -> int:
    number = cells.number("offset", "0.6")
    if number.sign not in ("", direction):
        raise cells.bad("offset", f"does not agree with the direction {direction}. Mend one.")
    unit = cells.stated_unit("offset", number)
    if unit is None and number.amount >= 100_000:
        unit = 1
        cells.notes.append("An offset of 100000 or more is read as Hz")
    elif unit is None and number.amount >= 100 and cells.layout is Layout.SHEET:
        unit = KHZ
        cells.notes.append("An offset of 100 or more is read as kHz")
    return cells.hertz("offset", number, unit or MHZ)


def _skip(cells: Cells) -> bool:
    word = cells.word("skip")
    if word.startswith("p") and word in _SKIPS:
        cells.notes.append("A priority channel (Skip P) is read as an ordinary one")
    try:
        return _SKIPS[word] if word in _SKIPS else cells.flag("skip")
    except BadInput:
        raise cells.bad("skip", "is not known. Use S, P or nothing.") from None


def _step(cells: Cells, mode: str | None) -> int | None:
    if cells.word("step") in ("", "auto"):
        return None
    number = cells.number("step", "12.5")
    if number.sign == "-":
        raise cells.bad("step", "is below zero.")
    unit = cells.stated_unit("step", number)
    if unit is None and mode in ("FM", "NFM") and number.amount * MHZ in _CHANNEL_STEPS_HZ:
        unit = MHZ
        cells.notes.append("An FM step such as 0.005 is read as MHz")
    return cells.hertz("step", number, unit or KHZ) or None
