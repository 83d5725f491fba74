import pytest

from backends.core.errors import BadInput
from backends.files.config import Profile, load_config, save_profile
from backends.files.history import History

CONFIG = """# Café
version = 1
profile = "shack"

[profiles.shack]
radio = "FT-991A"
port = "/dev/ttyUSB0"
baud = 38400
allow_tx = true

[aliases]
ft8 = ["freq 14.074", "mode data-usb"]
"""
SHACK = Profile("ft991", "/dev/ttyUSB0", 38400, allow_tx=True)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_config_reads_the_same_however_it_was_saved(config_folder, encoding, line_end):
    (config_folder / "config.toml").write_bytes(CONFIG.replace("\n", line_end).encode(encoding))
    config = load_config()
    assert config.resolve(None, Profile()) == SHACK
    assert config.aliases == {"ft8": ["freq 14.074", "mode data-usb"]}


def test_a_config_in_shift_jis_keeps_its_names(config_folder):
    (config_folder / "config.toml").write_bytes('[aliases]\n"羽田" = "freq 118.1"'.encode("cp932"))
    assert load_config().aliases == {"羽田": ["freq 118.1"]}


def test_leave_to_transmit_stays_with_its_own_radio_and_port(config_folder):
    (config_folder / "config.toml").write_text(CONFIG)
    config = load_config()
    assert config.resolve(None, Profile(radio="ft991")) == SHACK
    assert config.resolve(None, Profile("ts890", "/dev/ttyUSB0")).allow_tx is None
    assert config.resolve(None, Profile("ft991", "/dev/ttyUSB1")).allow_tx is None
    assert config.resolve("shack", Profile(allow_tx=False)).allow_tx is False


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("theme = dark", "not valid TOML.*line 1"),
        ('them = "dark"', "them is not a key.*theme"),
        ("version = 2", "Upgrade"),
        ('version = "1"', "version cannot be '1'.*version = 1"),
        ('theme =\xa0"dark"', "line 1.*no-break"),
        ("theme = “dark”", "line 1.*curly"),
        ('profile = "home"', r"no \[profiles.home\]"),
        ('[profiles.a]\nbaud = "fast"', "profiles.a.baud cannot be 'fast'.*baud = 38400"),
        ('[profiles.a]\nallow_tx = "no"', "profiles.a.allow_tx"),
        ('[profiles.a]\nradio = "ic7300"', "profiles.a.radio.*ft991"),
        ('[profiles.a]\npassword = "x"', "RIGTERM_PASSWORD"),
        ('[aliases]\nmode = "freq 7"', "aliases.mode.*not a verb"),
        ("[aliases]\nx = 7", "aliases.x"),
        ("#" * 2**21, "over 1 MB"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_names_the_file_the_key_and_the_fix(config_folder, text, words):
    (config_folder / "config.toml").write_text(text)
    with pytest.raises(BadInput, match=f"config.toml.*{words}"):
        load_config()


def test_saving_a_profile_keeps_what_the_user_wrote(config_folder):
    (config_folder / "config.toml").write_text(CONFIG)
    path = save_profile("loft", Profile("ardv1", "sim"))
    assert all(line in path.read_text() for line in CONFIG.splitlines())
    assert load_config().profiles == {"shack": SHACK, "loft": Profile("ardv1", "sim")}
    with pytest.raises(BadInput, match="already"):
        save_profile("Loft", Profile())


def test_history_from_two_programs_is_merged_and_a_newer_file_is_left_alone(tmp_path):
    path = tmp_path / "history.json"
    one, other = History(path), History(path)
    one.save("freq 7")
    other.save("mode cw")
    assert History(path).lines == ["freq 7", "mode cw"]
    path.write_text('{"version": 2}')
    one.save("band 2m")
    assert path.read_text() == '{"version": 2}'
