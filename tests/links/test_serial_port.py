"""Control lines and device names. A pty has no lines, so what is asked of the port is checked."""

from contextlib import asynccontextmanager

import pytest

from backends.links import ports, serial_port
from backends.links.hosting import on_pty
from backends.station.config import Profile
from backends.station.connect import make_session
from tests.rigs import eventually, scripted


@asynccontextmanager
async def connected(radio, port, **options):
    session = make_session(Profile(radio=radio, port=str(port), **options), input, follow=False)
    session.notices = []
    session.store.notices.listen(session.notices.append)
    try:
        await session.connect()
        yield session
    finally:
        await session.close()


@pytest.fixture
def openings(monkeypatch):
    """Each port as it is opened, with the RTS and DTR that it has been given by then."""
    seen, really_open = [], serial_port._Port.open
    monkeypatch.setattr(
        serial_port._Port, "open", lambda p: (seen.append((p, p.rts, p.dtr)), really_open(p))
    )
    return seen


@pytest.mark.parametrize(
    ("radio", "options", "rts", "dtr"),
    [
        ("ft991", {}, True, False),
        ("ts890", {}, False, False),
        ("ardv1", {}, False, False),
        ("ar5001d", {}, False, False),
        ("ft991", {"rts": False, "dtr": True}, False, True),
    ],
)
async def test_the_lines_are_set_before_one_opening(tmp_path, openings, radio, options, rts, dtr):
    port = tmp_path / "port"
    async with on_pty(scripted(radio), port, None), connected(radio, port, **options):
        assert [opening[1:] for opening in openings] == [(rts, dtr)]


async def test_a_radio_found_transmitting_has_both_lines_dropped(tmp_path, openings):
    port, device = tmp_path / "port", scripted("ft991", TX="TX2;")
    async with on_pty(device, port, None), connected("ft991", port, dtr=True) as session:
        [(opened, _, _)] = openings
        assert (opened.rts, opened.dtr, session.link.serial.rts) == (False, False, False)
        assert "DTR and RTS are now low" in session.notices[0]
    assert "TX0;" not in device.heard


async def test_a_radio_is_followed_to_its_new_device_node(tmp_path, monkeypatch):
    monkeypatch.setattr(ports, "BY_ID", tmp_path / "by-id")
    ports.BY_ID.mkdir()
    first, second, by_id = tmp_path / "ttyUSB0", tmp_path / "ttyUSB1", ports.BY_ID / "usb-radio"
    cable = on_pty(scripted("ft991"), first, None)
    await cable.__aenter__()
    by_id.symlink_to(first)
    async with connected("ft991", first) as session:
        await cable.__aexit__(None, None, None)
        await eventually(lambda: "has gone" in session.state.link_note)
        stranger, moved = scripted("ts890"), scripted("ft991", IF="IF001007074000+000000100000;")
        async with on_pty(stranger, first, None), on_pty(moved, second, None):
            by_id.unlink()
            by_id.symlink_to(second)
            await eventually(lambda: session.state.live)
            assert session.state.frequency_hz == 7_074_000 and not stranger.heard
