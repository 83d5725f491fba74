"""The spectrum and its waterfall, and the keys that move about in them."""

from collections.abc import Callable, Sequence
from functools import lru_cache

from textual.content import Content

from backends.core.frequency import dotted, with_unit
from backends.core.scope import Sweep
from backends.core.state import RadioState
from backends.station.spectrum import Spectrum
from backends.station.spectrum.view import View
from tui.keys import key_label
from tui.panes.pane import Pane, Row, Span, fit
from tui.panes.plot import PLAIN_INKS, Plot, theme_inks
from tui.panes.scan import ScanPane

_GUTTER = 5
_FIXED_ROWS = 10
"""The two bars and the instruments."""
_TALL = 32
_SCAN_ROWS = 5
_LEAST_FOR_SCAN = 18
_LEAST_ROWS = 5
_LEVEL_STEP_DB = 5
_LOW_BANDWIDTH_RATE = 1.0
_HINTS = {
    "cursor": ("spectrum-left", "spectrum-right"),
    "peak": ("spectrum-peak-left", "spectrum-peak-right"),
    "tune": ("spectrum-tune",),
    "span": ("spectrum-narrower", "spectrum-wider"),
    "level": ("spectrum-level-up", "spectrum-level-down"),
    "hold": ("spectrum-peak-hold",),
}

# A row of the waterfall is drawn once, and then only moves down.
_waterfall_row = lru_cache(maxsize=64)(Plot.waterfall_row)
_theme_inks = lru_cache(maxsize=1)(theme_inks)


class SpectrumPane(Pane):
    DEFAULT_CSS = """
    SpectrumPane {
        display: none;
        border: round $frame;
        border-title-color: $muted;
        border-subtitle-color: $muted;
    }
    """

    def __init__(self) -> None:
        super().__init__()
        self._arranged: object = None
        self._drawn: object = None
        self._picture: Sequence[Row] = ()

    @property
    def _spectrum(self) -> Spectrum:
        return self.rig.station.spectrum

    def on_mount(self) -> None:
        # Anything that crosses the bridge makes the panes redraw, from the newest view.
        self._stop_following = self.rig.bridge.follow(self._spectrum.changes, lambda view: None)
        self.screen.screen_layout_refresh_signal.subscribe(self, lambda screen: self.redraw())
        if self.rig.appearance.low_bandwidth:
            self._change(lambda: self._spectrum.update(rate=_LOW_BANDWIDTH_RATE))

    def on_unmount(self) -> None:
        self._stop_following()

    def _change(self, change: Callable[[], None]) -> None:
        async def job() -> None:
            change()

        self.rig.attempt(job)

    # Its place on the screen

    def redraw(self) -> None:
        spectrum, (width, height) = self._spectrum, self.rig.size
        view = spectrum.view
        by_default = height >= _TALL and spectrum.has_scope
        covered = any(not screen.is_modal for screen in self.rig.screen_stack[1:])
        if (by_default, covered) != (view.by_default, view.covered):
            self._change(lambda: spectrum.update(by_default=by_default, covered=covered))
        if self._arranged != (view.shown, width, height):
            self._arranged = view.shown, width, height
            self._arrange(view.shown, width, height)
        super().redraw()

    def _arrange(self, shown: bool, width: int, height: int) -> None:
        """The scan pane gives way, so that the console keeps its room."""
        scan, tall = self.screen.query_one(ScanPane), height >= _TALL
        scan.display = tall or (not shown and height >= _LEAST_FOR_SCAN)
        scan.styles.max_height = _SCAN_ROWS if shown else None
        free = height - _FIXED_ROWS
        rows = (free - _SCAN_ROWS) * 2 // 3 if tall else free * 3 // 5 - (free <= 10)
        self.styles.height = max(rows, _LEAST_ROWS)
        self.display = shown and free >= 2 * _LEAST_ROWS
        self.border_subtitle = Content(self._key_hints(width - 8))

    def _key_hints(self, width: int) -> str:
        hints: list[Row] = []
        for word, actions in _HINTS.items():
            keys = [
                key_label(key) for name in actions for key in self.rig.keymap.keys_for(name)[:1]
            ]
            hints += [[(f"{''.join(keys)} {word}", "muted")]] * bool(keys)
        return "".join(text for row in fit(hints, width)[:1] for text, _ in row)

    # Drawing

    def heading(self, state: RadioState) -> str:
        view, scope = self._spectrum.view, self._spectrum.scope
        sweep = view.sweep
        stepped = sweep.stepped if sweep else not self._spectrum.has_scope
        title = "Sweep" if stepped else "Spectrum"
        if sweep is None:
            return title
        facts = [
            f"span {with_unit(sweep.stop_hz - sweep.start_hz)}",
            f"step {with_unit(int(sweep.step_hz))}" if stepped else "",
            state.settings.get(scope.mode_setting, "") if scope and not stepped else "",
            f"ref {view.scale_db[1]} dB" + " auto" * (view.reference_db is None),
            "peak hold" * view.holding,
        ]
        stale = not stepped and (view.note or view.frozen or not state.live)
        return f"{title}{' (stale)' * bool(stale)}: {', '.join(str(f) for f in facts if f)}"

    def rows(self, state: RadioState, width: int, height: int) -> Sequence[Row]:
        view = self._spectrum.view
        if view.sweep is None or (view.note and state.live and not view.frozen):
            words = self._why_empty(view, state).split()
            return [
                [(" ", "text"), *row]
                for row in fit([[(w, "muted")] for w in words], width - 2, " ")
            ]
        # The meters redraw every pane ten times a second, and most of those change nothing here.
        inputs = view, state.frequency_hz, width, height, self.rig.appearance
        if inputs != self._drawn:
            self._drawn = inputs
            self._picture = self._draw(view, view.sweep, state.frequency_hz, width, height)
        return self._picture

    def _why_empty(self, view: View, state: RadioState) -> str:
        scope = self._spectrum.scope
        if scope is None:
            return (
                f"The {state.model} has no scope output. 'sweep' steps the receiver round the "
                "tuned frequency, and 'sweep FROM TO' across any range."
            )
        return scope.obstacle or view.note or "Waiting for the first sweep…"

    def _draw(
        self, view: View, sweep: Sweep, tuned_hz: int | None, width: int, height: int
    ) -> list[Row]:
        appearance = self.rig.appearance
        plain = appearance.low_bandwidth or self.rig.no_color
        inks = PLAIN_INKS if plain else _theme_inks(tuple(appearance.theme.waterfall))
        plot = Plot(sweep.window, view.scale_db, max(1, width - _GUTTER), tuple(inks))
        rules: dict[int, Span] = {}
        for frequency_hz, rule in ((tuned_hz, ("│", "muted")), (view.cursor_hz, ("┃", "warning"))):
            if frequency_hz and (column := plot.column_of(frequency_hz)) is not None:
                rules[column] = rule
        # One stepped sweep has no history, and the trace may as well have the room.
        falling = min((height - 1) // 2, len(view.sweeps) - 1 if sweep.stepped else height)
        falling = falling if height > 3 else 0
        trace = plot.trace(sweep, view.held, max(1, height - 1 - falling), rules)
        labels = _level_labels(view.scale_db, len(trace))
        rows = [
            *zip(labels, trace, strict=True),
            ("MHz", plot.axis(tuned_hz, _reading(view, sweep, plot))),
            *(("", _waterfall_row(plot, past)) for past in view.sweeps[:falling]),
        ]
        return [[(f"{label:>{_GUTTER - 1}} ", "muted"), *row] for label, row in rows]

    # Keys

    def do_spectrum(self) -> None:
        self._change(lambda: self._spectrum.show(not self._spectrum.view.shown))

    def do_spectrum_left(self) -> None:
        self._move_cursor(-1)

    def do_spectrum_right(self) -> None:
        self._move_cursor(1)

    def _move_cursor(self, direction: int) -> None:
        columns = max(1, self.size.width - _GUTTER)
        self._change(lambda: self._spectrum.move_cursor(direction, columns))

    def do_spectrum_peak_left(self) -> None:
        self._change(lambda: self._spectrum.jump_to_peak(-1))

    def do_spectrum_peak_right(self) -> None:
        self._change(lambda: self._spectrum.jump_to_peak(1))

    def do_spectrum_tune(self) -> None:
        self.rig.attempt(self._spectrum.tune_to_cursor)

    def do_spectrum_narrower(self) -> None:
        self._step_span("span narrower")

    def do_spectrum_wider(self) -> None:
        self._step_span("span wider")

    def _step_span(self, line: str) -> None:
        view = self._spectrum.view
        if view.shown and self._spectrum.has_scope and not view.frozen:
            self.rig.attempt(lambda: self.rig.station.run(line))
        else:
            self.rig.run_line(line)  # The pane will not show the change, so the console must.

    def do_spectrum_level_up(self) -> None:
        self._step_level(_LEVEL_STEP_DB)

    def do_spectrum_level_down(self) -> None:
        self._step_level(-_LEVEL_STEP_DB)

    def _step_level(self, change_db: int) -> None:
        spectrum = self._spectrum
        self._change(lambda: spectrum.set_reference(spectrum.view.scale_db[1] + change_db))

    def do_spectrum_peak_hold(self) -> None:
        self._change(lambda: self._spectrum.hold_peaks(not self._spectrum.view.holding))


def _level_labels(scale_db: tuple[int, int], height: int) -> list[str]:
    """The level at the upper edge of every other row."""
    bottom, top = scale_db
    return ["" if n % 2 else f"{top - (top - bottom) * n / height:.0f}" for n in range(height)]


def _reading(view: View, sweep: Sweep, plot: Plot) -> tuple[int, str] | None:
    column = plot.column_of(view.cursor_hz) if view.cursor_hz else None
    if view.cursor_hz is None or column is None:
        return None
    level = sweep.narrowed(plot.window, plot.width)[column]
    return view.cursor_hz, dotted(view.cursor_hz) + ("" if level is None else f" {level:.0f} dB")
