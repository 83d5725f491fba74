"""The activity screen. Its queries block, so each gets a thread."""

import asyncio
from collections.abc import Awaitable, Callable

from backends.api.calls import LISTED_CALLS, Hit, Listed, Order, Rank, Ranking
from backends.api.packing import pack
from backends.service.requests import Asker
from backends.station.activity import queries
from backends.station.audio import shelf
from backends.station.verbs import tuning


def _completer(asker: Asker) -> Callable[[Hit], Hit]:
    """Names a call. The one in progress is written only once a minute, so it is taken as it is."""
    live, names = asker.station.activity.on_air, asker.station.names.of_calls
    return lambda hit: names.named(live if live and live.key == hit.key else hit)


def rank(asker: Asker, since: float | None, order: Order) -> Awaitable[Ranking]:
    column: Order = "airtime" if order == "airtime" else "calls"  # It goes into the query's text.
    database, complete = asker.station.activity.database, _completer(asker)

    def up_to_date(one: Rank) -> Rank:
        latest = complete(one.latest)
        return Rank(one.calls, one.airtime + latest.seconds - one.latest.seconds, latest)

    def rank_and_name() -> Ranking:
        ranking = queries.rank(database, since, column)
        return ranking._replace(ranks=[up_to_date(one) for one in ranking.ranks])

    return asyncio.to_thread(rank_and_name)


def calls_by_hour(asker: Asker, since: float | None, frequency_hz: int) -> Awaitable[list[int]]:
    database = asker.station.activity.database
    return asyncio.to_thread(queries.calls_by_hour, database, since, frequency_hz)


def calls(asker: Asker, frequency_hz: int | None, words: str) -> Awaitable[list[Listed]]:
    wanted = queries.Selection(
        low_hz=frequency_hz, high_hz=frequency_hz, newest=LISTED_CALLS, text=words or None
    )
    hits = queries.find_hits(asker.station.activity.database, wanted)
    named = map(_completer(asker), hits)
    listed = (Listed(hit, bool(hit.recording and shelf.is_kept(hit.recording))) for hit in named)
    return asyncio.to_thread(lambda: list(listed)[::-1])


def keep(asker: Asker, recording: str, kept: bool) -> Awaitable[None]:
    folder = asker.station.activity.database.recordings
    return asyncio.to_thread(lambda: shelf.set_kept(shelf.find(folder, recording), kept))


def samples(asker: Asker, recording: str, offset: int) -> Awaitable[str]:
    folder = asker.station.activity.database.recordings
    return asyncio.to_thread(
        lambda: pack(shelf.second_of(shelf.find(folder, recording), offset), light=False)
    )


async def tune(asker: Asker, frequency_hz: int, mode: str | None) -> None:
    await tuning.tune(asker.station, frequency_hz)
    if mode and mode != asker.station.state.mode:
        await tuning.set_mode(asker.station, mode)


async def skip(asker: Asker, frequency_hz: int) -> str:
    return await asker.station.scans.skip_frequency(frequency_hz)
