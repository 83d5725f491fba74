"""Hearing the radio."""

from backends.core.typed import choose
from backends.station.station import Station
from backends.station.verbs.registry import verb

_WORDS = ["on", "off", "toggle"]


@verb("audio [on|off|toggle]", "Play the radio on this computer", choices=_WORDS, needs_link=False)
async def audio(station: Station, text: str) -> str:
    operator = station.operator
    if text:
        word = choose(text, _WORDS, "an audio setting")
        if word == "off" or (word == "toggle" and operator.is_listening()):
            operator.earpiece().stop()
        else:
            await operator.earpiece().start()
    return "on" if operator.is_listening() else "off"
