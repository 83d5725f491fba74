"""Reaching the radio."""

from collections.abc import Awaitable

from backends.service.requests import Asker


async def connect(asker: Asker) -> None:
    await asker.station.session.connect()


def carry_on(asker: Asker) -> Awaitable[None]:
    return asker.station.session.carry_on()


async def doctor(asker: Asker) -> None:
    from backends.station.doctor import examine

    await examine(asker.station.session, asker.print)
