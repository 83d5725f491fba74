"""The spectrum pane's keys, and `rigterm spectrum`."""

from contextlib import suppress
from functools import partial

from backends.api.spectrum import SETTLE_MS, Sweep, Wish
from backends.core.errors import RigError
from backends.service.requests import Asker
from backends.station.spectrum.viewers import Viewer
from backends.station.verbs.tuning import tune


def watch(asker: Asker, tall: bool, covered: bool, slow: bool) -> None:
    asker.station.spectrum.watch(asker.operator, Viewer(tall, covered, slow))


async def toggle(asker: Asker) -> str:
    """With no scope and no sweep to show, it shows the sound if it can, and says so."""
    spectrum = asker.station.spectrum
    view = spectrum.view_for(asker.operator)
    if not (view.shown or view.sweep or view.frozen or view.of_sound or spectrum.scope):
        with suppress(RigError):
            await spectrum.show_sound()
            return "This radio has no scope output, so here is its sound."
    spectrum.show(not view.shown)
    return ""


def move_cursor(asker: Asker, direction: int, columns: int) -> None:
    asker.station.spectrum.move_cursor(direction, columns)


def jump_to_peak(asker: Asker, direction: int) -> None:
    asker.station.spectrum.jump_to_peak(direction)


async def tune_to_cursor(asker: Asker) -> None:
    await asker.station.spectrum.tune_to_cursor(partial(tune, asker.station))


def step_level(asker: Asker, change_db: int) -> None:
    spectrum = asker.station.spectrum
    spectrum.set_reference(spectrum.view.scale_db[1] + change_db)


def toggle_peak_hold(asker: Asker) -> None:
    spectrum = asker.station.spectrum
    spectrum.hold_peaks(not spectrum.view.holding)


async def one_sweep(
    asker: Asker,
    ends: tuple[str, str] | None,
    span_hz: int | None,
    step_hz: int | None,
    settle_ms: int | None,
) -> Sweep:
    station = asker.station
    await station.session.connect()
    read, present_hz = station.dial.frequency, station.state.target_hz
    window = ends and (read(ends[0], present_hz), read(ends[1], present_hz))
    wish = Wish(window, span_hz, step_hz, SETTLE_MS if settle_ms is None else settle_ms)
    return await station.spectrum.one_sweep(wish)


async def sweep_sound(asker: Asker) -> Sweep:
    await asker.station.session.connect()
    return await asker.station.spectrum.of_sound.capture()
