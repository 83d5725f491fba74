"""Naming a file that is not a channel list, and saying how to get one from it."""

import re

_SAVE_AS_CSV = "Save it as CSV from the program that made it."
_BY_BYTES = (
    (rb"(?s)\APK.{28}mimetype", "an OpenDocument file. Save it as .xlsx or CSV."),
    (
        rb"\A\xd0\xcf\x11\xe0",
        f"an old Excel workbook (.xls), or one with a password. {_SAVE_AS_CSV}",
    ),
    (rb"\A%PDF-", "a PDF document. Copy its table into a spreadsheet, and save that as CSV."),
    (rb"\A\x1f\x8b", "compressed with gzip. Unpack it first."),
    (rb"\x00\xffchirp\xeeimg", "a CHIRP radio image. Open it in CHIRP and export it as CSV."),
)
_BY_TEXT = (
    (r"\A\s*\Z", "empty."),
    (r"\A\W*DEPMICRO", "an AOR memory backup. Load it into the radio, and export from there."),
    (r"\A\s*<", f"HTML, or XML that is not SDR#'s. {_SAVE_AS_CSV}"),
    (r"\A\s*(\{|\[\s*[{\]])", "JSON. Give a CSV file, or use 'rigterm restore' for a backup."),
    (r"(?m)^version ?= ?\d", "TOML. Give a CSV file, or use 'rigterm restore' for a backup."),
    (
        r"(?m)^\d+,([\d.]+,){3}(OFF|[+-]RPT|-/\+),",
        "from Yaesu's ADMS, in a layout that rigterm does not know. Add a first line "
        "that names the columns, such as Location,Frequency,Tx Frequency",
    ),
    (r"[\x00-\x08]", f"not text. {_SAVE_AS_CSV}"),
)


def name_binary(data: bytes) -> str | None:
    return next((f"it is {name}" for sign, name in _BY_BYTES if re.search(sign, data)), None)


def name_text(text: str) -> str:
    """For a text in which no header was found."""
    start = text[:4096]
    return next(
        (f"it is {name}" for sign, name in _BY_TEXT if re.search(sign, start)),
        "no line has a column titled Frequency. Put a line such as Name,Frequency above the "
        "channels, with commas, semicolons or tabs between the cells.",
    )
