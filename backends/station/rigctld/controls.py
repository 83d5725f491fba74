"""Which of a radio's settings and meters stand behind Hamlib's levels and functions."""

from collections.abc import Mapping
from dataclasses import dataclass

from backends.core.abilities import Feature
from backends.core.driver import Driver
from backends.core.errors import BadInput, Unsupported
from backends.core.fields import Choice, Number, Value
from backends.core.meters import OwnScale
from backends.radios.hamlib_terms import AGC_SPEEDS

_FRACTIONS = {"AF": "volume", "RF": "rf-gain", "SQL": "squelch", "MICGAIN": "mic-gain"}
_AMOUNTS = {"KEYSPD": "keyer-speed", "CWPITCH": "cw-pitch"}
_SWITCHES = {
    "NB": ["noise-blanker"],
    "NR": ["noise-reduction"],
    "ANF": ["notch"],
    "APF": ["apf"],
    "MN": ["manual-notch"],
    "AFC": ["afc"],
    "LOCK": ["lock"],
    "RIT": ["rit"],
    "XIT": ["xit"],
    "COMP": ["speech-processor", "processor"],
    "VOX": ["vox"],
    "FBKIN": ["break-in"],
    "TUNER": ["tuner"],
}
_TONE_SETTINGS = ("tone-mode", "tx-tone", "ctcss", "dcs", "ctcss-squelch", "dcs-squelch")
METERS = {
    "SWR": "swr",
    "ALC": "alc",
    "RFPOWER_METER": "power",
    "RFPOWER_METER_WATTS": "power",
    "COMP_METER": "comp",
    "VD_METER": "voltage",
    "ID_METER": "current",
}


@dataclass(frozen=True)
class Fraction:
    """From 0 to 1."""

    setting: str
    field: Number
    zero: float
    full: float

    def show(self, value: Value) -> str:
        return f"{(_amount(value) - self.zero) / (self.full - self.zero):.6f}"

    def take(self, given: float) -> Value:
        if not 0 <= given <= 1:
            raise BadInput(f"{self.setting} goes from 0 to 1.")
        return _nearest_step(self.field, self.zero + given * (self.full - self.zero))


@dataclass(frozen=True)
class Amount:
    """In the setting's own unit."""

    setting: str
    field: Number

    def show(self, value: Value) -> str:
        return f"{_amount(value):.0f}"

    def take(self, given: float) -> Value:
        low, high = self.field.range
        if not low <= given <= high:
            raise BadInput(f"{self.setting} goes from {low} to {high}.")
        return _nearest_step(self.field, given)


@dataclass(frozen=True)
class Position:
    """A switch, with Hamlib's number for each position. To set a number is to take the first."""

    setting: str
    numbers: Mapping[Value, int]

    def show(self, value: Value) -> str:
        if value not in self.numbers:
            raise Unsupported(f"Hamlib has no number for {self.setting} {value}.")
        return str(self.numbers[value])

    def take(self, given: float) -> Value:
        for value, number in self.numbers.items():
            if number == given:
                return value
        raise BadInput(f"{self.setting} takes one of {sorted(set(self.numbers.values()))}.")


Control = Fraction | Amount | Position


def _amount(value: Value) -> float:
    if isinstance(value, str):
        raise Unsupported(f"Hamlib has no number for {value}.")
    return value


def _nearest_step(field: Number, amount: float) -> Value:
    low = field.range[0]
    return low + round(max(0, amount - low) / field.grain) * field.grain


class Controls:
    """Made anew at each connection, since some drivers only then learn what the radio has."""

    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        abilities = driver.abilities
        self.levels = self._find_levels()
        self.functions = self._find_functions()
        self.meters = [name for name, meter in METERS.items() if meter in abilities.meters]
        if not abilities.max_watts and "RFPOWER_METER" in self.meters:
            self.meters.remove("RFPOWER_METER")
        # STRENGTH is in dB over S9, which an uncalibrated meter cannot give.
        self.meters += (
            ["RAWSTR"] if isinstance(abilities.signal, OwnScale) else ["RAWSTR", "STRENGTH"]
        )
        self.tone_settings = [name for name in _TONE_SETTINGS if name in driver.settings]
        self.tone_functions: list[str] = []
        if Feature.TONES in abilities.features:
            transmits = Feature.TRANSMIT in abilities.features
            self.tone_functions = ["TONE", "TSQL"] if transmits else ["TSQL"]

    @property
    def settings(self) -> list[str]:
        """What must be kept fresh, for reads to need no traffic."""
        controls = [*self.levels.values(), *self.functions.values()]
        return [*(control.setting for control in controls), *self.tone_settings]

    def _field(self, name: str) -> object:
        settings = self._driver.settings
        return settings[name].field if name in settings else None

    def _positions(self, name: str) -> list[Value]:
        field = self._field(name)
        if isinstance(field, Choice) and not isinstance(field, Number):
            return list(field.values.values())
        return []

    def _find_levels(self) -> dict[str, Control]:
        levels: dict[str, Control] = {}
        for level, name in _FRACTIONS.items():
            if isinstance(field := self._field(name), Number):
                levels[level] = Fraction(name, field, *field.range)
        if isinstance(field := self._field("tx-power"), Number):
            levels["RFPOWER"] = Fraction("tx-power", field, 0, field.range[1])
        for level, name in _AMOUNTS.items():
            if isinstance(field := self._field(name), Number):
                levels[level] = Amount(name, field)
        agc = self._positions("agc")
        speeds: dict[Value, int] = {word: n for word, n in AGC_SPEEDS.items() if word in agc}
        if speeds:
            levels["AGC"] = Position("agc", speeds)
        decibels: dict[Value, int] = {db: db for db in self.attenuations}
        if decibels:
            levels["ATT"] = Position("attenuator", {"off": 0, "preamp": 0, **decibels})
        return levels

    @property
    def attenuations(self) -> list[int]:
        return [db for db in self._positions("attenuator") if isinstance(db, int)]

    def _find_functions(self) -> dict[str, Control]:
        return {
            function: Position(name, {position: int(position != "off") for position in positions})
            for function, names in _SWITCHES.items()
            for name in names
            if "off" in (positions := self._positions(name))
        }
