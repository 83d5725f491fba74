"""What transmits and ends by itself: tuning and voice messages. Their client owns the keying."""

import asyncio

from backends.core.errors import Refused, RigError
from backends.station.rigctld.commands.registry import command
from backends.station.rigctld.protocol import whole
from backends.station.rigctld.shared_radio import Call

_CHECK_EVERY = 0.02
_under_way: set[asyncio.Task[RigError | None]] = set()


async def _begin(call: Call, verb: str, text: str) -> asyncio.Task[RigError | None]:
    """Returns once it is on the air, or over."""
    keying, station = call.peer.keying, call.station

    async def run() -> RigError | None:
        try:
            await station.jobs.stoppable(call.verb(verb, text))
        except RigError as error:
            call.share.tell(str(error))  # The client may have had its answer by now.
            return error
        return None

    call.require(verb)
    async with call.share.keying:
        if call.state.on_air:
            raise Refused(f"Its '{verb} {text}' was refused: the radio is already transmitting.")
        if keying.gone:
            raise Refused(f"Its '{verb} {text}' was dropped: it has left.")
        task = asyncio.create_task(run())
        _under_way.add(task)
        task.add_done_callback(_under_way.discard)
        while not (task.done() or (keying.holds and (call.state.transmitting or keying.gone))):
            await asyncio.wait([task], timeout=_CHECK_EVERY)
    if keying.gone and keying.holds:
        await keying.unkey()
    return task


async def tune(call: Call) -> None:
    """It answers at the end, or `rigctl G TUNE` would leave, and so cut the tuning short."""
    if error := await (await _begin(call, "tuner", "start")):
        raise error


@command("\x94")
async def send_voice_mem(call: Call, text: str) -> None:
    task = await _begin(call, "message", f"voice {whole(text)}")
    if task.done() and (error := task.result()):
        raise error


@command(needs_link=False)
async def stop_voice_mem(call: Call) -> None:
    call.require("message")
    if call.peer.keying.holds:
        await call.peer.keying.unkey()
