"""Repeater shift and offset."""

from backends.core.errors import BadInput, Refused, Unsupported
from backends.station.rigctld.commands.registry import command
from backends.station.rigctld.protocol import Values, whole
from backends.station.rigctld.shared_radio import Call

_SIGNS = {"plus": "+", "minus": "-"}
_NO_SHIFT = ("None", "0", "=")
_SLOT = "shift-slot"
"""Where there is this setting, it picks one of the radio's stored offsets, or turns shift off."""


async def _slot_is_off(call: Call) -> bool:
    return _SLOT in call.driver.settings and await call.readings.setting(_SLOT) == "off"


@command("r", "Rptr Shift")
async def get_rptr_shift(call: Call) -> Values:
    if await _slot_is_off(call):
        return ["None"]
    return [_SIGNS.get(str(await call.readings.setting("shift")), "None")]


@command("R", own_words=["None"])
async def set_rptr_shift(call: Call, sign: str) -> None:
    if sign not in (*_SIGNS.values(), *_NO_SHIFT):
        raise BadInput(f"A shift is +, - or None, not {sign[:40]!r}.")
    if sign in _NO_SHIFT and _SLOT in call.driver.settings:
        await call.driver.put(_SLOT, "off")
    elif await _slot_is_off(call):
        raise Refused(f"No offset is chosen to shift by. Type 'set {_SLOT} NUMBER'.")
    else:
        await call.verb("shift", "off" if sign in _NO_SHIFT else sign)


@command("o", "Rptr Offset")
async def get_rptr_offs(call: Call) -> Values:
    if await _slot_is_off(call):
        return [0]
    if _SLOT in call.driver.settings:
        return [await call.readings.setting(f"offset-{await call.readings.setting(_SLOT)}")]
    call.require("shift")
    name = call.driver.repeater_offset_setting()
    return [await call.readings.setting(name) if name else 0]


@command("O")
async def set_rptr_offs(call: Call, text: str) -> None:
    """A stored offset is left alone, since memory channels refer to it."""
    offset_hz, name = whole(text), call.driver.repeater_offset_setting()
    if name is None:
        raise Unsupported(f"The {call.state.model} has no repeater offset to set here.")
    await call.driver.put(name, offset_hz)
