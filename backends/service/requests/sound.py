"""The radio's sound."""

from backends.service.requests import Asker


async def listen(asker: Asker) -> None:
    await asker.operator.earpiece().start()
