"""The activity screen. Its queries block, so each gets a thread."""

import asyncio
from collections.abc import Awaitable

from backends.api.calls import Order, Ranking
from backends.service.requests import Asker
from backends.station.activity import queries
from backends.station.names.calls import named
from backends.station.verbs import tuning


def rank(asker: Asker, since: float | None, order: Order) -> Awaitable[Ranking]:
    column: Order = "airtime" if order == "airtime" else "calls"  # It goes into the query's text.
    database, namer = asker.station.activity.database, asker.station.names.namer

    def rank_and_name() -> Ranking:
        ranking = queries.rank(database, since, column)
        ranks = [one._replace(latest=named(one.latest, namer)) for one in ranking.ranks]
        return ranking._replace(ranks=ranks)

    return asyncio.to_thread(rank_and_name)


def calls_by_hour(asker: Asker, since: float | None, frequency_hz: int) -> Awaitable[list[int]]:
    database = asker.station.activity.database
    return asyncio.to_thread(queries.calls_by_hour, database, since, frequency_hz)


async def tune(asker: Asker, frequency_hz: int, mode: str | None) -> None:
    await tuning.tune(asker.station, frequency_hz)
    if mode and mode != asker.station.state.mode:
        await tuning.set_mode(asker.station, mode)


async def skip(asker: Asker, frequency_hz: int) -> str:
    return await asker.station.scans.skip_frequency(frequency_hz)
