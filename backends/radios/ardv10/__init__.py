"""AOR AR-DV10: an AR-DV1, but for what this folder states."""

from dataclasses import replace
from pathlib import Path

from backends.radios import ardv1
from backends.radios.ardv10.driver import Ardv10Driver

RADIO = replace(
    ardv1.RADIO,
    name="ardv10",
    model="AR-DV10",
    tables=Path(__file__).parent / "tables",
    driver=Ardv10Driver,
    simulator=f"{__name__}.simulator",
    names=("AOR AR-DV10",),
)
