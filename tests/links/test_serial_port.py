"""Control lines and device names. A pty has no lines, so what is asked of the port is checked."""

import os
import subprocess
from contextlib import asynccontextmanager

import pytest

from backends.files.config import Profile
from backends.links import ports, serial_port
from backends.links.hosting import on_pty
from backends.station.connect import make_session
from tests.rigs import eventually, scripted


@asynccontextmanager
async def connected(radio, port, **options):
    session = make_session(Profile(radio=radio, port=str(port), **options), follow=False)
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


async def test_a_line_that_a_menu_makes_a_key_is_lowered_at_the_port(tmp_path, openings):
    port, device = tmp_path / "port", scripted("ft991", TX="TX2;", EX060="EX0603;")
    async with on_pty(device, port, None), connected("ft991", port, dtr=True) as session:
        [(opened, _, _)] = openings
        assert (opened.rts, opened.dtr, session.link.serial.dtr) == (True, False, False)
        assert "has lowered DTR" in session.notices[0]
    assert "TX0;" not in device.heard


def test_a_name_that_the_user_chose_is_kept_and_a_shared_one_is_not_taken(tmp_path, monkeypatch):
    for name in ("BY_ID", "BY_PATH"):
        monkeypatch.setattr(ports, name, tmp_path / name)
        (tmp_path / name).mkdir()
    first, second = tmp_path / "ttyUSB0", tmp_path / "ttyUSB1"
    by_id, by_path = ports.BY_ID / "usb-1a86_USB_Serial-if00-port0", ports.BY_PATH / "usb-0:1.2"
    by_id.symlink_to(first)
    by_path.symlink_to(first)
    assert ports.stable_path(str(by_path)) == str(by_path)
    assert ports.stable_path(str(first)) == str(by_id)
    (ports.BY_PATH / "usb-0:1.3").symlink_to(second)
    assert ports.stable_path(str(first)) == str(by_path)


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


async def test_a_program_that_has_the_port_without_locking_it_is_named(tmp_path):
    async with on_pty(scripted("ft991"), port := tmp_path / "port", None):
        held = os.open(port, os.O_RDWR | os.O_NOCTTY)
        with subprocess.Popen(["sleep", "30"], pass_fds=[held]) as rival:
            try:
                async with connected("ft991", port) as session:
                    [notice] = session.notices
            finally:
                rival.kill()
                os.close(held)
    assert f"also open in sleep (pid {rival.pid})" in notice


def test_the_program_that_made_a_pty_is_no_rival():
    ends = os.openpty()
    with subprocess.Popen(["sleep", "30"], pass_fds=ends) as maker:
        found = ports.holders(os.ttyname(ends[1]))
        maker.kill()
    for end in ends:
        os.close(end)
    assert found == []
