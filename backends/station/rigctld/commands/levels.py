"""Levels, meters and functions."""

from collections.abc import Mapping
from dataclasses import replace

from backends.core.errors import BadInput, Unsupported
from backends.station.rigctld.commands import tones
from backends.station.rigctld.commands.registry import command
from backends.station.rigctld.controls import METERS, Amount, Control, Position
from backends.station.rigctld.protocol import Values, number, switch, whole
from backends.station.rigctld.shared_radio import Call

_BANDS = {
    **{n: f"{metres}m" for n, metres in enumerate([160, 80, 60, 40, 30, 20, 17, 15, 12, 10, 6])},
    12: "mw",
    14: "air",
    15: "2m",
    16: "70cm",
}
_DOT_MS_AT_ONE_WPM = 1200
_METER_PATIENCE = 0.8
"""The transmit meters are first read just after keying."""


def _control(call: Call, controls: Mapping[str, Control], name: str) -> Control:
    call.require_among(name, controls)
    return controls[name]


async def _level(call: Call, name: str) -> Control:
    control = _control(call, call.controls.levels, name)
    if name == "BKINDL" and isinstance(control, Amount):  # In tenths of a dot.
        speed = float(await call.readings.setting("keyer-speed"))
        return replace(control, unit=_DOT_MS_AT_ONE_WPM / speed / 10)
    return control


async def _show(call: Call, control: Control) -> str:
    return control.show(await call.readings.setting(control.setting))


async def _change(call: Call, control: Control, given: float) -> None:
    """Where positions share a number, the present one stays: NR2 is on, and a preamp is ATT 0."""
    wanted = control.take(given)
    numbers = control.numbers if isinstance(control, Position) else {}
    alike = [position for position, number in numbers.items() if number == given]
    if len(alike) < 2 or await call.driver.get(control.setting) not in alike:
        await call.driver.put(control.setting, wanted)


async def _read_meter(call: Call, name: str) -> object:
    abilities = call.driver.abilities
    if name not in METERS:
        await call.readings.renew_signal("signal")
        signal = await call.share.known(lambda state: state.signal, _METER_PATIENCE)
        return round(signal.raw if name == "RAWSTR" else signal.value)
    meter = METERS[name]
    if meter == "voltage" or call.state.transmitting:
        reading = await call.share.known(lambda state: state.meters.get(meter), _METER_PATIENCE)
    else:
        reading = abilities.meters[meter].read(0)
    full = {"ALC": 100, "RFPOWER_METER": abilities.max_watts}.get(name, 1)
    return f"{reading.value / full:.6f}"


@command("\x8b", "DCD")
async def get_dcd(call: Call) -> Values:
    await call.readings.renew_signal("squelch_open")
    return [int(await call.share.known(lambda state: state.squelch_open))]


@command("l")
async def get_level(call: Call, name: str) -> Values:
    controls = call.controls
    if name == "?":
        return [" ".join([*controls.levels, *controls.meters])]
    if name in controls.meters:
        return [await _read_meter(call, name)]
    return [await _show(call, await _level(call, name))]


@command("L")
async def set_level(call: Call, name: str, text: str = "") -> Values | None:
    if name == "?":
        return [" ".join([*call.controls.levels, "BAND_SELECT"])]
    if name == "BAND_SELECT":
        if whole(text) not in _BANDS:
            raise BadInput(f"BAND_SELECT takes one of {list(_BANDS)}.")
        async with call.share.tuning:
            await call.verb("band", _BANDS[whole(text)])
        return None
    await _change(call, await _level(call, name), number(text))
    return None


@command("u")
async def get_func(call: Call, name: str) -> Values:
    controls = call.controls
    if name == "?":
        return [" ".join([*controls.functions, *controls.tone_functions])]
    if name in controls.tone_functions:
        return [int(await tones.is_on(call, name))]
    return [await _show(call, _control(call, controls.functions, name))]


@command("U")
async def set_func(call: Call, name: str, status: str = "") -> Values | None:
    controls = call.controls
    if name == "?":
        return await get_func(call, name)
    if name in controls.tone_functions:
        await tones.turn(call, name, switch(status))
        return None
    await _change(call, _control(call, controls.functions, name), switch(status))
    return None


@command("2", "Power mW", takes_vfo=False, name="power2mW")
async def to_milliwatts(call: Call, fraction: str, frequency: str = "", mode: str = "") -> Values:
    return [round(number(fraction) * _full_milliwatts(call))]


@command("4", "Power [0.0..1.0]", takes_vfo=False, name="mW2power")
async def to_fraction(call: Call, milliwatts: str, frequency: str = "", mode: str = "") -> Values:
    return [f"{number(milliwatts) / _full_milliwatts(call):.6f}"]


def _full_milliwatts(call: Call) -> int:
    if not call.driver.abilities.max_watts:
        raise Unsupported(f"The {call.state.model} has no known transmit power.")
    return call.driver.abilities.max_watts * 1000
