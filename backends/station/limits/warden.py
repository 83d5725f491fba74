"""Applies the limits to a session: before a frame goes out, and while the radio is keyed."""

import asyncio
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from operator import attrgetter

from backends.core.background import in_background
from backends.core.caller import calling
from backends.core.commands import Message, Risk
from backends.core.errors import NoLink, Refused, RigError
from backends.core.hazards import Hazard
from backends.core.session import Session
from backends.core.state import RadioState
from backends.files.limits import Limits
from backends.radios.emission import Emitter
from backends.station.limits.band_guard import BandGuard
from backends.station.limits.swr_guard import SwrGuard

_LOOK_EVERY = 0.25
_BAND_EVERY = 1.0
"""For the dial in a job that follows nothing. A change that is seen is checked at the next look."""
_LAST_WORDS_SECONDS = 1.0
_tuning_of = attrgetter("frequency_hz", "mode", "split", "other_frequency_hz", "rit_hz", "vfo")


class Warden:
    """Made on the session's loop, once the radio is connected and transmit is unlocked."""

    def __init__(self, session: Session, emitter: Emitter, limits: Callable[[], Limits]) -> None:
        """`limits` gives those of the present caller."""
        self._session = session
        self._guard = session.guard
        self._store = session.store
        self._emitter = emitter
        self._callers_limits = limits
        self._adopt(limits())
        self._band_due = 0.0
        self._tuning = _tuning_of(session.state)
        self._keying = asyncio.Event()
        self._told: set[str] = set()
        self._guard.checks.append(self._check)
        self._store.changes.listen(self._on_change)
        self._timer_note = in_background(self._tell_of_timer())
        self._watching = in_background(self._watch())

    def _adopt(self, limits: Limits) -> None:
        self._limits = limits
        self._band = BandGuard(self._emitter, self._store, limits)
        self._swr = SwrGuard(self._emitter, limits)

    async def close(self) -> None:
        self._watching.cancel()
        if self._session.state.live:
            await asyncio.wait([self._timer_note], timeout=_LAST_WORDS_SECONDS)
        self._timer_note.cancel()
        await asyncio.wait([self._watching, self._timer_note])
        if not self._session.follow:  # One that follows needs the meters, and puts them back.
            with suppress(RigError), calling(echo=None):
                await self._emitter.release()

    async def _check(self, frame: str, request: Message | None, hazards: Sequence[Hazard]) -> None:
        with calling(echo=None):
            if any(hazard.radiates for hazard in hazards):
                await self._vet_keying(request, hazards)
            else:
                if request and self._is_foreseen(request) and await self._is_at_stake():
                    await self._band.vet_change(request)
                self._band_due = 0.0
        if request:
            self._emitter.note(request)

    async def _vet_keying(self, request: Message | None, hazards: Sequence[Hazard]) -> None:
        if (limits := self._callers_limits()) != self._limits:
            self._adopt(limits)
        await self._band.vet_keying()
        self._band_due = time.monotonic() + _BAND_EVERY
        tunes = request is not None and self._emitter.starts_tuning(request)
        # A tuning run does not excuse a carrier that was there before it, or that outlasts it.
        alone = all(stop == hazards[0].command.stop for stop in self._guard.owed)
        self._swr.tuning = tunes and alone and (self._swr.tuning or not self._guard.keyed)
        if Risk.TRANSMITS not in self._guard.owed.values():
            self._swr.reset()
        self._told.clear()
        self._keying.set()

    def _is_foreseen(self, request: Message) -> bool:
        return (request.command.menu or request.command.mnemonic) in self._emitter.foreseen

    async def _is_at_stake(self) -> bool:
        """After a raw unkey, the guard counts as keyed until the watchdog has seen the end."""
        if self._guard.keyed and not self._guard.owed:
            with suppress(Refused):
                return await self._session.driver.read_transmitting() is not False
        return self._session.watchdog.owes_unkey

    def _on_change(self, state: RadioState) -> None:
        if (tuning := _tuning_of(state)) != self._tuning:
            self._tuning, self._band_due = tuning, 0.0
        if state.tx_deadline is not None:
            self._keying.set()

    async def _watch(self) -> None:
        while await self._keying.wait():
            await asyncio.sleep(_LOOK_EVERY)
            try:
                if reason := await self._look():
                    await self._unkey(reason)
            except NoLink:
                continue  # The session unkeys when the link returns.
            except Exception as error:  # Even a fault of ours must not end the watch.
                self._tell_once(f"The transmit limits could not be checked: {error!r}")

    async def _look(self) -> str:
        # Held, so that a keying under way has gone out and no retune falls between the reads.
        async with self._session.wire.hold():
            if not self._session.watchdog.owes_unkey:
                self._keying.clear()
                self._swr.reset()
                self._store.update(out_of_band=False)
                return ""
            if time.monotonic() >= self._band_due:
                reason = await self._band.reason_to_unkey()
                if reason and await self._is_at_stake():
                    return reason
                self._band_due = time.monotonic() + _BAND_EVERY
        if not self._guard.keyed:
            self._swr.reset()
            return ""
        return await self._swr.reason_to_unkey()

    async def _unkey(self, reason: str) -> None:
        # Said first, as the job that is cut short may end the program.
        self._tell_once(f"{reason} {'Unkeying' if self._guard.keyed else 'Turning VOX off'}.")
        try:
            with calling(started=time.monotonic()):
                await self._session.watchdog.unkey()
        except RigError as error:
            self._tell_once(f"{error} rigterm keeps trying to unkey.")

    def _tell_once(self, text: str) -> None:
        if text not in self._told:
            self._told.add(text)
            self._store.notices.publish(text)

    async def _tell_of_timer(self) -> None:
        name = self._emitter.timer
        while name and await self._session.until(lambda state: state.live):
            try:
                if await self._emitter.setting(name, otherwise="unknown") == "off":
                    self._store.notices.publish(
                        "The radio's own transmit time-out timer is off, so nothing would unkey "
                        f"it if this computer or the cable failed. 'set {name} 3' sets 3 minutes."
                    )
                return
            except NoLink:
                await asyncio.sleep(_LOOK_EVERY)
