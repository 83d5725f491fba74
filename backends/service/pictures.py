"""What each client is shown of the station."""

import time
from collections.abc import Callable
from dataclasses import replace

from backends.api.calls import Calls
from backends.api.channels import ChannelList, MemoryLayout
from backends.api.records import Description, Picture, VerbHelp
from backends.api.spectrum import DEFAULT_RATE, View
from backends.core.abilities import Feature
from backends.core.bands import bands_of
from backends.core.state import RadioState
from backends.radios.registry import has_memories
from backends.station.names.peaks import PeakNames
from backends.station.operator import Operator
from backends.station.spectrum.landmarks import band_edges, heard_range
from backends.station.spectrum.viewers import SLOW_RATE
from backends.station.station import Station
from backends.station.verbs.registry import offered_verbs


class Painter:
    """Makes one screen's pictures. A part that has not changed stays the same object."""

    def __init__(
        self,
        station: Station,
        operator: Operator,
        name: str,
        is_behind: Callable[[], bool] | None = None,
    ) -> None:
        """`is_behind` is for a remote screen, which gets only the sweeps that its link can take."""
        self._is_behind = is_behind
        self._station, self._operator, self._name = station, operator, name
        self._described: tuple[object, Description] | None = None
        self._last_view = View()
        self._peak_names = PeakNames()
        self._sweep_due = 0.0

    def paint(self, state: RadioState) -> Picture:
        activity, editor = self._station.activity, self._station.editor
        return Picture(
            state,
            self._description(),
            Calls(activity.on_air, activity.recent),
            view := self._view(),
            ChannelList(editor.known, editor.bank_names, editor.complete)
            if editor
            else ChannelList(),
            self._station.sound.meter._replace(playing=self._operator.is_listening()),
            name=self._station.names.tuned(state),
            peak_names=self._peak_names.of(view.sweep, self._station.names.namer),
            heard=heard_range(state, self._station.driver.passband()) if view.sweep else None,
        )

    def _description(self) -> Description:
        driver = self._station.driver
        marks = driver.state.link, driver.state.model, driver.watched
        if self._described is None or self._described[0] != marks:
            self._described = marks, self._describe()
        return self._described[1]

    def _describe(self) -> Description:
        station = self._station
        driver, link, scope = station.driver, station.session.link, station.spectrum.scope
        can, memories = driver.abilities, has_memories(station.state.radio) and station.memories
        return Description(
            name=self._name,
            port=link.name,
            simulated=link.simulated,
            dial=station.dial,
            can_transmit=Feature.TRANSMIT in can.features,
            can_split=Feature.SPLIT in can.features,
            memories=MemoryLayout(memories.name_length, memories.has_banks, memories.names_banks)
            if memories
            else None,
            has_scope=station.spectrum.has_scope,
            why_no_scope=scope.obstacle if scope else _no_scope(station.state.model),
            scope_mode_setting=scope.mode_setting if scope else "",
            meter_marks=[(can.signal.position(value), text) for value, text in can.signal.marks],
            watched={name: driver.settings[name].field.unit for name in driver.watched},
            bands=[band.name for band in bands_of(can)],
            band_edges=band_edges(self._operator.limits),
            verbs=[VerbHelp(v.name, v.usage, v.summary) for v in offered_verbs(station)],
            aliases=self._operator.aliases,
        )

    def _view(self) -> View:
        """A screen is sent no sweeps that it would not draw."""
        spectrum, last, now = self._station.spectrum, self._last_view, time.monotonic()
        view, viewer = spectrum.view_for(self._operator), spectrum.viewers.get(self._operator)
        too_soon = viewer and viewer.slow and view.rate == DEFAULT_RATE and now < self._sweep_due
        if self._is_behind and view.sweeps and not view.frozen:
            too_soon = too_soon or view.sweep is last.sweep or self._is_behind()
            view = replace(view, sweeps=(view.sweeps[0], *last.sweeps)[: len(view.sweeps)])
        if view.sweeps and not view.frozen and (too_soon or view.covered or not view.shown):
            view = replace(view, sweeps=last.sweeps, held=last.held, fitted_db=last.fitted_db)
        elif view.sweeps is not last.sweeps:
            self._sweep_due = now + 1 / SLOW_RATE
        if view != last:
            self._last_view = view
        return self._last_view


def _no_scope(model: str) -> str:
    return (
        f"The {model} has no scope output. 'sweep' steps the receiver round the tuned frequency, "
        "and 'sweep FROM TO' across any range. 'spectrum audio' draws its sound."
    )
