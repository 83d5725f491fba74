"""Tests in which minutes pass at once."""

import time
from contextlib import asynccontextmanager, suppress
from functools import wraps

from backends.core.errors import RigError
from backends.radios.registry import load_radio
from benchmarks.virtual_time import run_in_virtual_time
from tests.rigs import new_station


def in_virtual_time(test):
    @wraps(test)
    def run(*arguments, **named):
        run_in_virtual_time(test(*arguments, **named))

    return run


@asynccontextmanager
async def rig(radio, device=None, **options):
    """Yields a connected station, which keeps its `notices`, and the radio at the far end."""
    model = load_radio(radio)
    device = device or model.simulate(max(model.bauds), clock=time.monotonic)
    station = new_station(radio, device, **options)
    station.notices = []
    station.store.notices.listen(station.notices.append)
    try:
        await station.session.connect()
        device.heard.clear()
        yield station, device
    finally:
        with suppress(RigError):
            await station.close()
