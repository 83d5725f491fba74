"""The real program, on a simulator that outlives each run."""

import signal
import subprocess

from tests.rigs import RIGTERM, rigterm


def test_an_import_is_interrupted_and_a_restore_puts_everything_back(sim_port, tmp_path):
    port = sim_port("ts890")
    sheet, export = tmp_path / "in.csv", tmp_path / "out.csv"
    sheet.write_text("Name,Frequency,Mode\n" + "".join(f"N{n},7.1{n},AM\n" for n in range(10, 40)))

    command = [*RIGTERM, "memory", "import", sheet, "--first", "30", "--yes", *port]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        undo = next(line for line in run.stdout if line.startswith("Automatic backup: "))
        run.send_signal(signal.SIGINT)
        complaint = run.stderr.read()
    assert run.returncode == 130 and "Stopped" in complaint
    backup = undo.strip().removeprefix("Automatic backup: ")
    assert backup.startswith(str(tmp_path / "data/rigterm/backups"))

    restored = rigterm("restore", backup, "--yes", *port)
    assert restored.returncode == 0 and "Already the same" in restored.stdout
    assert rigterm("memory", "export", export, *port).returncode == 0
    assert export.read_text().startswith("Location,Name,") and "N10" not in export.read_text()


def test_a_backup_says_what_it_lacks(tmp_path):
    run = rigterm("backup", tmp_path / "radio.toml", "--radio", "ar5001d", "--port", "sim")
    assert run.returncode == 0 and "could not report" in run.stderr
    assert '100 = { name = "TOWER", frequency_hz = 118_1' in (tmp_path / "radio.toml").read_text()


def test_a_quick_export_recalls_no_channel(tmp_path):
    export, trace = tmp_path / "out.csv", tmp_path / "trace"
    port = ["--radio", "ardv1", "--port", "sim", "--trace", trace]
    assert rigterm("memory", "export", export, "--quick", *port).returncode == 0
    assert "100,TOWER,118.100000" in export.read_text()
    assert '"sent": "MA01' in trace.read_text() and '"sent": "MR' not in trace.read_text()


def test_files_are_checked_before_the_port_and_outlive_a_failure(tmp_path):
    port = ["--radio", "ft991", "--port", tmp_path / "no-such-port"]
    old = tmp_path / "old"
    old.write_text('format = "rigterm backup"\nversion = 1\nradio = "ts890"\nmodel = "TS-890"\n')
    before = old.read_bytes()
    other_model = rigterm("restore", old, *port)
    assert other_model.returncode == 2 and "another model" in other_model.stderr
    assert rigterm("backup", tmp_path / "no-folder/new", *port).returncode == 2
    assert rigterm("memory", "export", old, *port).returncode == 3
    assert old.read_bytes() == before
