"""Everything that can key the radio, and what stops it."""

from __future__ import annotations

import asyncio
from contextlib import suppress
from typing import TYPE_CHECKING

from backends.core.abilities import Feature
from backends.core.errors import BadInput, NoLink, Refused
from backends.core.guard import confirm
from backends.station.verbs.receiver import setting_verb
from backends.station.verbs.registry import choose, no_arguments, verb, whole_number

if TYPE_CHECKING:
    from backends.station.station import Station

_KEYING_CHECKS = 5
_BETWEEN_CHECKS = 0.05


async def key(station: Station, data: bool = False) -> None:
    """Key the radio, and see that it did."""
    await station.driver.key(data)
    for _ in range(_KEYING_CHECKS):
        with suppress(Refused):  # A radio that will not say is taken to be transmitting.
            if not await station.driver.read_transmitting():
                await asyncio.sleep(_BETWEEN_CHECKS)
                continue
        return
    await station.session.watchdog.unkey(disarm=False)
    raise Refused("The radio did not transmit. Is the frequency outside its transmit bands?")


@verb("unlock", "Allow transmitting, until 'relock'", needs=Feature.TRANSMIT, needs_link=False)
async def unlock(station: Station, text: str) -> str:
    no_arguments(text, "unlock")
    guard = station.session.guard
    if station.state.tx_locked:
        await confirm("This will allow transmitting, from here and from any rigctld client.")
        guard.allow(True)
    return f"transmit allowed, for {guard.timeout:g} s at a time"


@verb("relock", "Unkey, and lock transmit again", needs=Feature.TRANSMIT, needs_link=False)
async def relock(station: Station, text: str) -> str:
    station.session.guard.allow(False)
    await station.session.unkey_if_owed()
    return "transmit locked"


@verb(
    "ptt [on|off|data]",
    "Key or unkey. 'data' takes the audio from the computer",
    choices=["on", "off", "data"],
    needs=Feature.TRANSMIT,
    needs_link=False,
)
async def ptt(station: Station, text: str) -> str:
    word = text and choose(text, ["on", "off", "data"], "a PTT state")
    if word == "off":
        await station.session.watchdog.unkey(disarm=False)
        return "receiving"
    if word:
        await key(station, data=word == "data")
        return "transmitting"
    return "transmitting" if await station.driver.read_transmitting() else "receiving"


@verb("stop", "Stop everything: transmit, CW, scans and long jobs", needs_link=False)
async def stop(station: Station, text: str) -> str:
    station.cancel_jobs()
    try:
        await station.session.watchdog.unkey()
    except NoLink as error:
        if station.session.watchdog.owes_unkey:
            raise NoLink(f"{error} The unkey goes out first when the link returns.") from None
        raise
    if station.state.scan and station.driver.scanner:
        await station.driver.scanner.stop()
    return "stopped"


async def _see_it_out(station: Station) -> None:
    await station.driver.wait_for_receive()
    station.session.guard.release()


@verb(
    "tuner [on|off|start]",
    "Switch the antenna tuner, or tune (which transmits)",
    choices=["on", "off", "start"],
    needs=Feature.TUNER,
)
async def tuner(station: Station, text: str) -> str:
    driver = station.driver
    word = text and choose(text, ["on", "off", "start", "tune"], "a tuner action")
    if word in ("on", "off"):
        await driver.switch_tuner(word == "on")
    elif word:
        async with station.waiting("Tuning"):
            await driver.start_tuner()
            await _see_it_out(station)
    return await driver.read_tuner()


setting_verb("txpower", "tx-power", "WATTS", "Set the transmit power")
setting_verb("speed", "keyer-speed", "WPM", "Set the keyer speed")


@verb("cw TEXT", "Send text in Morse; 'cw stop' or the stop key ends it", needs=Feature.CW)
async def cw(station: Station, text: str) -> str:
    if text == "stop":
        return await stop(station, "")
    station.session.guard.require_unlocked("CW")
    if station.session.guard.keyed:
        raise Refused("The radio is already transmitting. Wait, or type 'stop'.")
    async with station.waiting("Sending CW"):
        await station.driver.send_cw(text)
    station.session.guard.release()
    return "sent"


@verb(
    "message cw|voice NUMBER",
    "Transmit a stored message",
    choices=["cw", "voice"],
    needs=Feature.MESSAGES,
)
async def message(station: Station, text: str) -> str:
    words = text.split()
    if len(words) != 2:
        raise BadInput("Which message? Type 'message cw 1' or 'message voice 1'.")
    kind, number = choose(words[0], ["cw", "voice"], "a kind of message"), words[1]
    station.session.guard.require_unlocked("a message")
    async with station.waiting(f"Sending {kind} message {number}"):
        await station.driver.play_message(kind, whole_number(number, "a message number"))
        await _see_it_out(station)
    return "sent"
