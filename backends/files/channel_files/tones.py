"""The tone columns. In CHIRP, the Tone cell says which of the others are more than filler."""

import re

from backends.core.errors import BadInput
from backends.core.tones import Tones, ctcss, dcs, is_dcs
from backends.files.channel_files.cells import Cells
from backends.files.channel_files.columns import Layout
from backends.files.channel_files.numbers import read_number, whole

_LOWEST_HZ, _HIGHEST_HZ = 50, 300
_NO_TONE = ("", "-", "none", "off", "no", "csq", "0", "0.0", "0,0")
_REVERSE = ("tsql-r", "dtcs-r", "revctcss", "revtone")
_POLARITY_NOTE = "Reversed DCS polarity is read as normal, as rigterm stores none"

# The field that holds the transmit tone, and the one that holds the receive tone.
_Sources = tuple[str | None, str | None]
_TONE_MODES: dict[str, _Sources] = {
    **dict.fromkeys(_NO_TONE + _REVERSE, (None, None)),
    **dict.fromkeys(["tone", "enc"], ("r_tone", None)),
    **dict.fromkeys(["tsql", "tonesql", "ctcss", "enc/dec"], ("c_tone", "c_tone")),
    **dict.fromkeys(["dtcs", "dcs"], ("dcs", "dcs")),
    "dcode": ("dcs", None),
    "tdcs": ("r_tone", "dcs"),
    "dtone": ("dcs", "c_tone"),
}
_CROSS_MODES: dict[str, _Sources] = {
    "": ("r_tone", "c_tone"),
    **{
        f"{tx}->{rx}": (tx_field, rx_field)
        for tx, tx_field in (("", None), ("tone", "r_tone"), ("dtcs", "dcs"))
        for rx, rx_field in (("", None), ("tone", "c_tone"), ("dtcs", "rx_dcs"))
    },
}
_STAND_INS = {"r_tone": "c_tone", "c_tone": "r_tone", "rx_dcs": "dcs", "dcs": "rx_dcs"}


def read_tones(cells: Cells) -> Tones:
    mode = cells.word("tone_mode")
    if mode not in _NO_TONE and re.match(r"d?\d", mode):
        return Tones(_any_tone(cells, "tone_mode"), _any_tone(cells, "rx_tone"))
    if not cells.has("tone_mode"):
        return _plain_tones(cells)
    if mode == "cross":
        tx, rx = cells.choice("cross_mode", _CROSS_MODES, "one such as Tone->DTCS")
    else:
        tx, rx = cells.choice("tone_mode", _TONE_MODES, "Tone, TSQL, DTCS, Cross or nothing")
    if mode in _REVERSE:
        cells.notes.append("Reverse tone squelch is read as no tone, as rigterm stores none")
    tones = Tones(tx and _chosen_tone(cells, tx), rx and _chosen_tone(cells, rx))
    if "r" in cells.word("polarity").replace("normal", "") and {tx, rx} & {"dcs", "rx_dcs"}:
        cells.notes.append(_POLARITY_NOTE)
    return tones


def _plain_tones(cells: Cells) -> Tones:
    """With no column to choose among them, each cell means what it says."""
    if cells.layout is Layout.CHIRP:
        return Tones()
    code = None if cells.word("dcs") in _NO_TONE else _dcs(cells, "dcs")
    tx = _any_tone(cells, "tx_tone") or _any_tone(cells, "r_tone")
    rx = _any_tone(cells, "rx_tone") or _any_tone(cells, "c_tone")
    if code and (tx or rx):
        raise BadInput("It has both a tone and a DCS code. Empty one, or add a Tone column.")
    return Tones(tx or code, rx or code)


def _chosen_tone(cells: Cells, field: str) -> str:
    if not cells.has(field):
        if not cells.has(_STAND_INS[field]):
            title = "DtcsCode" if "dcs" in field else "rToneFreq"
            raise cells.bad("tone_mode", f"needs a {title} column. Add one.")
        field = _STAND_INS[field]
    return _dcs(cells, field) if "dcs" in field else _ctcss(cells, field)


def _any_tone(cells: Cells, field: str) -> str | None:
    word = cells.word(field)
    if word in _NO_TONE or re.fullmatch(r"cc\d+", word):  # RepeaterBook puts colour codes here.
        return None
    return _dcs(cells, field) if re.match(r"d|0\d\d$", word) else _ctcss(cells, field)


def _ctcss(cells: Cells, field: str) -> str:
    number = read_number(cells.word(field).removesuffix("pl"))
    tenths = whole(number.amount * 10) if number and not number.sign else None
    if tenths is None or not _LOWEST_HZ <= tenths / 10 <= _HIGHEST_HZ:
        raise cells.bad(field, "is not a CTCSS tone. Give one from 50 to 300 Hz, such as 88.5.")
    return ctcss(tenths / 10)


def _dcs(cells: Cells, field: str) -> str:
    match = re.fullmatch(r"(?:d|dcs)?([0-7]{1,3})(?:[.,]0+)?([nir]?)", cells.word(field))
    if not match:
        raise cells.bad(field, "is not a DCS code. Give three octal digits, such as 023.")
    if match[2] in ("i", "r"):
        cells.notes.append(_POLARITY_NOTE)
    return dcs(match[1])


def tone_cells(tones: Tones) -> dict[str, str]:
    """CHIRP's tone columns, with the fillers that its loader insists on."""
    tx, rx = (tone if tone and _fits_chirp(tone) else "" for tone in (tones.tx, tones.rx))
    tx_kind, rx_kind = (tone and ("DTCS" if is_dcs(tone) else "Tone") for tone in (tx, rx))
    if tx == rx:
        mode = {"": "", "Tone": "TSQL", "DTCS": "DTCS"}[tx_kind]
    else:
        mode = "Tone" if (tx_kind, rx_kind) == ("Tone", "") else "Cross"
    return {
        "Tone": mode,
        "rToneFreq": tx if tx_kind == "Tone" else "88.5",
        "cToneFreq": rx if rx_kind == "Tone" else "88.5",
        "DtcsCode": tx[1:] if tx_kind == "DTCS" else "023",
        "DtcsPolarity": "NN",
        "RxDtcsCode": rx[1:] if rx_kind == "DTCS" else "023",
        "CrossMode": f"{tx_kind}->{rx_kind}" if mode == "Cross" else "Tone->Tone",
    }


def _fits_chirp(tone: str) -> bool:
    if re.fullmatch(r"\d+\.\d", tone):
        return _LOWEST_HZ < float(tone) < _HIGHEST_HZ
    return re.fullmatch(r"D[0-7]{3}", tone) is not None
