"""Asks which part of a channel to change, and to what."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from backends.core.abilities import Feature
from backends.core.channels import Channel
from backends.core.frequency import dotted, parse_span, with_unit
from backends.core.tones import ctcss, dcs
from backends.station.verbs.tuning import typed_frequency, typed_mode
from tui.screens.dialogs import Ask, Pick

if TYPE_CHECKING:
    from backends.station.station import Station
    from tui.app import RigApp

Changes = dict[str, Any]


@dataclass(frozen=True)
class _Part:
    title: str
    present: str
    advice: str
    parse: Callable[[str], Changes]


async def ask_for_change(app: "RigApp", channel: Channel) -> Changes | None:
    parts = _parts(app.station, channel)
    labels = [f"{part.title:<15} {part.present}" for part in parts]
    index = await app.push_screen_wait(Pick(f"Change channel {channel.location}", labels))
    if index is None:
        return None
    part = parts[index]
    typed = await app.push_screen_wait(Ask(part.title, part.advice, part.present, part.parse))
    return None if typed is None else part.parse(typed)


def _parts(station: "Station", channel: Channel) -> list[_Part]:
    abilities, tone_advice = station.driver.abilities, "88.5, D023 or off"
    parts = [
        _Part(
            "Frequency",
            dotted(channel.frequency_hz),
            "7.074, 7074 or 145.5M",
            lambda typed: {"frequency_hz": typed_frequency(station, typed)},
        ),
        _Part(
            "Mode",
            channel.mode or "",
            " ".join(abilities.modes),
            lambda typed: {"mode": typed_mode(station, typed.strip())},
        ),
        _Part(
            "Receive tone",
            channel.tones.rx or "off",
            tone_advice,
            lambda typed: {"tones": replace(channel.tones, rx=_tone(typed))},
        ),
    ]
    if Feature.TRANSMIT not in abilities.features:
        step = with_unit(channel.step_hz) if channel.step_hz else ""
        return [*parts, _Part("Step", step, "12.5k", lambda typed: {"step_hz": parse_span(typed)})]
    return [
        *parts,
        _Part(
            "Transmit tone",
            channel.tones.tx or "off",
            tone_advice,
            lambda typed: {"tones": replace(channel.tones, tx=_tone(typed))},
        ),
        _Part(
            "Shift",
            shift_text(channel) or "off",
            "+600k, -1.6M, a transmit frequency, or off",
            lambda typed: _shift(station, typed.strip()),
        ),
    ]


def shift_text(channel: Channel) -> str:
    if channel.duplex == "split":
        return dotted(channel.offset_hz)
    return channel.duplex + with_unit(channel.offset_hz) if channel.duplex in ("+", "-") else ""


def _tone(typed: str) -> str | None:
    word = typed.strip().upper()
    if word in ("", "OFF"):
        return None
    return dcs(word) if word.startswith("D") else ctcss(word)


def _shift(station: "Station", typed: str) -> Changes:
    if typed.lower() in ("", "off"):
        return {"duplex": "", "offset_hz": 0}
    if typed[0] in "+-":
        return {"duplex": typed[0], "offset_hz": abs(parse_span(typed))}
    return {"duplex": "split", "offset_hz": typed_frequency(station, typed)}
