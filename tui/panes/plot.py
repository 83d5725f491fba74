"""Draws a spectrum, its axis and its waterfall as rows.

Each change of colour costs a terminal some forty bytes, so shapes carry the level and a row has
few colours. That also keeps the level readable with no colour at all.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from rich.style import Style

from backends.api.spectrum import Sweep, Window
from tui.panes.pane import Row, Span

Ink = str | Style
_EIGHTHS = " ▁▂▃▄▅▆▇█"
_SHADES = " ░▒▓█"
_SHADE_FROM = (0.15, 0.32, 0.52, 0.76)
"""The share of the scale at which each shade begins. Noise stays below the first."""
_HELD = "─"
_RUN_LIMIT = 10
_TICKS = tuple(n * 10**power for power in range(1, 10) for n in (1, 2, 5))


@dataclass(frozen=True)
class Plot:
    window: Window
    scale_db: tuple[int, int]
    width: int
    inks: Sequence[Ink]
    """One for each shade, weakest first."""
    unit_hz: int = 1_000_000
    """Of the axis."""

    def column_of(self, frequency_hz: float) -> int | None:
        low, high = self.window
        if not low <= frequency_hz <= high:
            return None
        return min(int((frequency_hz - low) * self.width / (high - low)), self.width - 1)

    def _heights(self, sweep: Sweep) -> list[float]:
        """For each column, from 0 at the bottom of the scale to 1 at the top."""
        bottom, top = self.scale_db
        return [
            0 if level is None else min(1, max(0, (level - bottom) / (top - bottom)))
            for level in sweep.narrowed(self.window, self.width)
        ]

    def trace(
        self, sweep: Sweep, held: Sweep | None, height: int, rules: Mapping[int, Span]
    ) -> list[Row]:
        """`rules` are upright lines by column, drawn where the trace leaves room."""
        eighths = [round(part * height * 8) for part in self._heights(sweep)]
        tops = [round(part * height * 8) for part in self._heights(held)] if held else eighths
        rows: list[Row] = []
        for floor in range((height - 1) * 8, -1, -8):
            text = "".join(
                _EIGHTHS[min(8, now - floor)]
                if now > floor
                else _HELD
                if 0 < top - floor <= 8
                else " "
                for now, top in zip(eighths, tops, strict=True)
            )
            ink = self.inks[max(1, _shade((floor + 4) / 8 / height))]
            row: list[Span] = []
            done = 0
            for column in sorted(c for c in rules if text[c] == " "):
                row += [(text[done:column], ink), rules[column]]
                done = column + 1
            rows.append([*row, (text[done:], ink)])
        return rows

    def waterfall_row(self, sweep: Sweep) -> Row:
        shades = [_shade(part) for part in self._heights(sweep)]
        text = "".join(_SHADES[shade] for shade in shades)
        runs = _runs(shades)
        if len(runs) > _RUN_LIMIT:  # A crowded row is coloured in blocks, each by its strongest.
            size = -(-self.width // _RUN_LIMIT)
            runs = [(size, max(shades[n : n + size])) for n in range(0, self.width, size)]
        row, done = [], 0
        for length, shade in runs:
            row.append((text[done : done + length], self.inks[shade]))
            done += length
        return row

    def axis(self, tuned_hz: int | None, cursor: tuple[int, str] | None) -> Row:
        """The cursor's reading comes first, then the tuned mark, then the labels that still fit."""
        cells: list[Span | None] = [None] * self.width

        def write(start: int, text: str, role: str, margin: int = 0) -> bool:
            end = start + len(text)
            if start < 0 or end > self.width or any(cells[max(0, start - margin) : end + margin]):
                return False
            cells[start:end] = [(char, role) for char in text]
            return True

        column = self.column_of(cursor[0]) if cursor else None
        if column is not None:
            write(column, "●", "warning")
        if tuned_hz is not None:
            low, tuned = self.window[0], self.column_of(tuned_hz)
            outside = (0, "◀") if tuned_hz < low else (self.width - 1, "▶")
            write(*(outside if tuned is None else (tuned, "▲")), "strong")
        if cursor and column is not None:
            text = f" {cursor[1]} "
            starts = sorted(range(self.width), key=lambda x: _gap(x, len(text), column))
            next((start for start in starts if write(start, text, "warning")), None)
        for frequency_hz, label in self._ticks():
            if (at := self.column_of(frequency_hz)) is not None:
                write(at, f"┴{label}", "muted", margin=1)
        filled = groupby((cell or ("─", "muted") for cell in cells), key=lambda cell: cell[1])
        return [("".join(char for char, _ in run), role) for role, run in filled]

    def _ticks(self) -> list[tuple[int, str]]:
        """Round frequencies, labelled with as few decimals as tell them apart."""
        low, high = self.window
        for tick in _TICKS:
            decimals = max(1, len(str(self.unit_hz)) - len(str(tick)))
            cells_needed = len(f"{high / self.unit_hz:.{decimals}f}") + 4
            if tick * self.width >= cells_needed * (high - low):
                break
        first = max(0, -(-low // tick) * tick)
        return [(hz, f"{hz / self.unit_hz:.{decimals}f}") for hz in range(first, high + 1, tick)]


def _gap(start: int, length: int, column: int) -> float:
    """How far a text is from a column. To the right of it is a little better than to the left."""
    return start - column if start > column else column - (start + length) + 1.5


def _shade(height: float) -> int:
    return sum(height >= start for start in _SHADE_FROM)


def _runs(shades: Sequence[int]) -> list[tuple[int, int]]:
    """Lengths with their shades. A blank takes any colour, so it joins the run before it."""
    runs: list[tuple[int, int]] = []
    for shade in shades:
        length, last = runs[-1] if runs else (0, 0)
        if runs and (shade in (0, last) or not last):
            runs[-1] = length + 1, shade or last
        else:
            runs.append((1, shade))
    return runs


def theme_inks(colours: Sequence[str]) -> list[Ink]:
    """A theme's waterfall has two colours or more, of which the first is the ground."""
    ground, *lit = colours
    # The thinnest shade shows little of its colour, so the dimmest is passed over if it can be.
    lit = lit[1:] if len(lit) > len(_SHADE_FROM) else lit
    count = len(_SHADE_FROM)
    chosen = [lit[round(n * (len(lit) - 1) / (count - 1))] for n in range(count)]
    return [Style(color=colour, bgcolor=ground) for colour in (chosen[0], *chosen)]


PLAIN_INKS: Sequence[Ink] = ("muted",) * len(_SHADES)
"""One colour for the whole pane, which is the cheapest to send."""
