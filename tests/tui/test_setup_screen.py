from backends.files.config import Profile, load_config
from backends.links.ports import Port
from themes.loader import load_theme
from tui.appearance import Appearance
from tui.screens import setup


async def answer(keys, given):
    app = setup.SetupApp(given, Appearance(load_theme("dark")))
    async with app.run_test() as pilot:
        for key in keys:
            await pilot.pause()
            await pilot.press(key)
    return app.return_value


async def test_a_found_port_is_saved_by_its_stable_name_and_without_leave_to_transmit(monkeypatch):
    port = Port("/dev/ttyUSB0", "/dev/serial/by-id/usb-radio", "CP2105", "10c4:ea70", 0)
    monkeypatch.setattr(setup, "find_ports", lambda: [port])
    keys = ["enter", "enter", "down", "enter", "down", "down", "enter", "enter"]
    chosen = await answer(keys, Profile(allow_tx=True))
    assert chosen == Profile("ft991", port.path, 38400, allow_tx=True, region=2)
    assert load_config().resolve(None, Profile()) == Profile("ft991", port.path, 38400, region=2)


async def test_the_region_may_be_left_open_and_is_not_asked_for_twice(config_folder):
    given = Profile("ts890", "sim")
    assert await answer(["enter", "enter"], given) == given
    (config_folder / "config.toml").write_text("region = 3")
    assert await answer(["enter"], given) == given


async def test_a_simulator_is_not_saved_unless_it_is_given_a_name(monkeypatch):
    monkeypatch.setattr(setup, "find_ports", list)
    assert await answer([*"dv1", "enter", "enter"], Profile()) == Profile("ardv1", "sim")
    assert load_config().profiles == {}
