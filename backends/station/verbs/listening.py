"""Hearing the radio."""

from backends.core.typed import choose
from backends.station.station import Station
from backends.station.verbs.registry import verb

_WORDS = ["on", "off", "toggle"]


@verb("audio [on|off|toggle]", "Play the radio on this computer", choices=_WORDS, needs_link=False)
async def audio(station: Station, text: str) -> str:
    earpiece = station.operator.earpiece()
    if text:
        word = choose(text, _WORDS, "an audio setting")
        if word == "off" or (word == "toggle" and earpiece.is_on):
            earpiece.stop()
        else:
            await earpiece.start()
    return "on" if earpiece.is_on else "off"
