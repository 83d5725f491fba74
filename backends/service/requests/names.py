"""The list that `find` shows."""

from backends.core.frequency import dotted
from backends.files.names.lookup import usual_mode
from backends.service.requests import Asker
from backends.station.names.listening import listen_in
from backends.station.scans.courses import on_the_grid
from backends.station.verbs import tuning


async def tune(asker: Asker, frequency_hz: int, mode: str | None) -> str:
    station = asker.station
    hertz = on_the_grid(frequency_hz, station.dial.resolution_hz)
    await tuning.tune(station, hertz)
    await listen_in(station.driver, mode or usual_mode(hertz))
    if station.state.frequency_hz != hertz:  # A change of mode can shift the dial.
        await tuning.tune(station, hertz)
    station.session.poller.hurry()
    return f"{dotted(hertz)} {station.state.mode}"
