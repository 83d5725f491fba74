"""Plays one of the station's recordings on the client's computer."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

from backends.api.packing import unpack
from backends.api.players import Loudspeaker
from backends.api.requests import LogRequests
from backends.api.sound import BYTES_PER_SECOND, RATE
from backends.core.errors import Refused


async def replay(log: LogRequests, recording: str) -> None:
    """To its end, or until it is cancelled."""
    speaker, thread, loop = Loudspeaker(RATE), ThreadPoolExecutor(1), asyncio.get_running_loop()
    try:
        samples, offset = unpack(await log.samples(recording, 0), light=False), 0
        while samples:
            offset += len(samples)
            _, packed = await asyncio.gather(
                loop.run_in_executor(thread, speaker.write, samples), log.samples(recording, offset)
            )
            samples = unpack(packed, light=False)
        # Closing discards what the player holds, so silence pushes the end through it.
        await loop.run_in_executor(thread, speaker.write, bytes(BYTES_PER_SECOND))
    except OSError as error:
        raise Refused(f"Cannot play the recording: {error.strerror}.") from None
    finally:
        speaker.interrupt()
        thread.submit(speaker.close)
        thread.shutdown(wait=False)
