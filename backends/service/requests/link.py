"""Reaching the radio."""

from collections.abc import Awaitable

from backends.service.requests import Asker


async def connect(asker: Asker) -> None:
    await asker.station.session.connect()


def carry_on(asker: Asker) -> Awaitable[None]:
    return asker.station.session.carry_on()


async def doctor(asker: Asker) -> None:
    from backends.station.audio.checkup import judge
    from backends.station.doctor import examine

    sound = asker.station.sound
    if sound.is_named and sound.source:
        asker.print(await judge(sound.source.name, sound.capture))
    await examine(asker.station.session, asker.print)
