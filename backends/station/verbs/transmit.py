"""Everything that can key the radio, and what stops it."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import TYPE_CHECKING

from backends.core.abilities import Feature
from backends.core.errors import BadInput, NoLink, Refused, RigError
from backends.core.guard import confirm
from backends.station.verbs.receiver import setting_verb
from backends.station.verbs.registry import choose, no_arguments, verb, whole_number

if TYPE_CHECKING:
    from backends.station.station import Station

_KEYING_CHECKS = 5
_BETWEEN_CHECKS = 0.05


@asynccontextmanager
async def _keying(station: Station) -> AsyncIterator[None]:
    """A keying that fails may have keyed all the same: its refusal may have been a stray."""
    guard, watchdog = station.session.guard, station.session.watchdog
    was_keyed = guard.keyed
    try:
        yield
    except RigError:
        if guard.keyed and not was_keyed and not guard.overtaken:
            with suppress(NoLink):  # The unkey stays owed.
                if await _is_transmitting(station):
                    await watchdog.unkey(disarm=False)
                else:
                    await watchdog.conclude()
        raise


@asynccontextmanager
async def _sending(station: Station, what: str) -> AsyncIterator[None]:
    """For what ends by itself. The block waits for that end."""
    guard = station.session.guard
    if guard.keyed:
        raise Refused("The radio is already transmitting. Wait, or type 'stop'.")
    async with station.waiting(what), _keying(station):
        yield
    if guard.overtaken:
        raise Refused(f"{what} was cut short by an unkey.")
    await station.session.watchdog.conclude()


async def _is_transmitting(station: Station) -> bool:
    with suppress(Refused):
        return await station.driver.read_transmitting()
    return True  # A radio that will not say is taken to be transmitting.


async def key(station: Station, data: bool = False) -> None:
    """Key the radio, and see that it did."""
    async with _keying(station):
        await station.driver.key(data)
        for _ in range(_KEYING_CHECKS):
            if await _is_transmitting(station):
                return
            await asyncio.sleep(_BETWEEN_CHECKS)
        if station.session.guard.overtaken:
            raise Refused("Transmit has been stopped.")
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
        async with _sending(station, "Tuning"):
            await driver.start_tuner()
            await driver.wait_for_receive()
    return await driver.read_tuner()


setting_verb("txpower", "tx-power", "WATTS", "Set the transmit power")
setting_verb("speed", "keyer-speed", "WPM", "Set the keyer speed")


@verb("cw TEXT", "Send text in Morse; 'cw stop' or the stop key ends it", needs=Feature.CW)
async def cw(station: Station, text: str) -> str:
    if text == "stop":
        return await stop(station, "")
    station.session.guard.require_unlocked("CW")
    async with _sending(station, "Sending CW"):
        await station.driver.send_cw(text)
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
    kind = choose(words[0], ["cw", "voice"], "a kind of message")
    number = whole_number(words[1], "a message number")
    station.session.guard.require_unlocked("a message")
    async with _sending(station, f"Sending {kind} message {number}"):
        await station.driver.play_message(kind, number)
        await station.driver.wait_for_receive()
    return "sent"
