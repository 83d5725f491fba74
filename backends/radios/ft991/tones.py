"""Tones as the FT-991 is told them, be it for the VFO or for a channel."""

from backends.core.fields import Value
from backends.core.tones import Tones, is_dcs


def tone_mode(tones: Tones) -> str:
    if not tones.tx:
        return "off"
    system = "DCS" if is_dcs(tones.tx) else "CTCSS"
    return system if tones.rx else f"{system} encode"


def tone_settings(tones: Tones) -> dict[str, Value]:
    """In the order of setting: the tone, and then its switch."""
    settings: dict[str, Value] = {}
    if tone := tones.tx:
        settings["dcs" if is_dcs(tone) else "ctcss"] = tone.removeprefix("D")
    return {**settings, "tone-mode": tone_mode(tones)}
