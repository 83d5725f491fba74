"""Tests in which minutes pass at once."""

from contextlib import asynccontextmanager, suppress

import pytest

from backends.core.errors import RigError
from backends.radios.registry import load_radio
from tests.rigs import new_station

in_virtual_time = pytest.mark.virtual_time
"""For a test, or as the `pytestmark` of a file."""


@asynccontextmanager
async def rig(radio, device=None, **options):
    """Yields a connected station, which keeps its `notices`, and the radio at the far end."""
    model = load_radio(radio)
    device = device or model.simulate(max(model.bauds))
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
