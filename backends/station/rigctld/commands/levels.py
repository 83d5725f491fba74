"""Levels, meters and functions."""

from collections.abc import Mapping

from backends.core.errors import Unsupported
from backends.station.rigctld.commands import tones
from backends.station.rigctld.commands.registry import command
from backends.station.rigctld.controls import METERS, Control
from backends.station.rigctld.protocol import Values, number, switch
from backends.station.rigctld.shared_radio import Call

_METER_PATIENCE = 0.8
"""The transmit meters are first read just after keying."""


def _control(call: Call, controls: Mapping[str, Control], name: str) -> Control:
    if name not in controls:
        raise Unsupported(f"{name[:40]!r} is not offered on the {call.state.model}.")
    return controls[name]


async def _show(call: Call, control: Control) -> str:
    return control.show(await call.share.setting(control.setting))


async def _read_meter(call: Call, name: str) -> object:
    abilities = call.driver.abilities
    if name not in METERS:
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
    return [int(await call.share.known(lambda state: state.squelch_open))]


@command("l")
async def get_level(call: Call, name: str) -> Values:
    controls = call.share.controls
    if name == "?":
        return [" ".join([*controls.levels, *controls.meters])]
    if name in controls.meters:
        return [await _read_meter(call, name)]
    return [await _show(call, _control(call, controls.levels, name))]


@command("L")
async def set_level(call: Call, name: str, text: str = "") -> Values | None:
    levels = call.share.controls.levels
    if name == "?":
        return [" ".join(levels)]
    control = _control(call, levels, name)
    await call.driver.put(control.setting, control.take(number(text)))
    return None


@command("u")
async def get_func(call: Call, name: str) -> Values:
    controls = call.share.controls
    if name == "?":
        return [" ".join([*controls.functions, *controls.tone_functions])]
    if name in controls.tone_functions:
        return [int(await tones.is_on(call, name))]
    return [await _show(call, _control(call, controls.functions, name))]


@command("U")
async def set_func(call: Call, name: str, status: str = "") -> Values | None:
    controls = call.share.controls
    if name == "?":
        return await get_func(call, name)
    if name in controls.tone_functions:
        await tones.turn(call, name, switch(status))
        return None
    control, on = _control(call, controls.functions, name), switch(status)
    present = call.state.settings.get(control.setting, "off")
    # One that is on already keeps its stage, such as NR2.
    if not (on and present != "off" and await call.driver.get(control.setting) != "off"):
        await call.driver.put(control.setting, control.take(on))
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
