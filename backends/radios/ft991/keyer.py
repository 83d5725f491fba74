"""CW and messages. The FT-991 keys only stored text, so free text borrows memory 1."""

import asyncio

from backends.core import morse
from backends.core.errors import BadInput, Refused, RigError
from backends.core.fields import Value
from backends.core.text import printable
from backends.radios.cat.driver import CatDriver

_END_MARK = "}"
_PIECE = 49
_SLOTS = range(1, 6)
_SLOT_1_KIND = "018"
_FIRST_SLOT_MENU = 18
_BEACON_INTERVAL = "015"


async def send_text(driver: CatDriver, text: str) -> None:
    pieces = morse.pieces(text, _PIECE)
    await _require_single_sending(driver)
    speed = float(await driver.get("keyer-speed"))
    # KM's answer is kept as the radio spelled it, so that it goes back unchanged.
    stored = (await driver.wire.send("KM1")).lines[-1]
    kind = await driver.get(_SLOT_1_KIND)
    try:
        await driver.put(_SLOT_1_KIND, "text")
        for piece in filter(str.strip, pieces):
            await driver.put("cw-text-1", piece.strip() + _END_MARK)
            await driver.wire.send("KY6")
            await asyncio.sleep(morse.seconds(piece.strip(), speed))
            await driver.wait_for_receive(quiet=morse.seconds("  ", speed))
    finally:
        await _give_back(driver, stored, kind)


async def _give_back(driver: CatDriver, stored: str, kind: Value) -> None:
    try:
        await driver.wire.send(stored if stored != "KM1" else f"KM1{_END_MARK}")
        await driver.put(_SLOT_1_KIND, kind)
    except RigError:
        driver.wire.store.notices.publish(
            "CW memory 1 was borrowed and could not be put back. To restore it, send "
            f"'raw {printable(stored)};' and 'set {_SLOT_1_KIND} {kind}'."
        )


async def _require_single_sending(driver: CatDriver) -> None:
    """A beacon would key the radio again after rigterm has seen the message end."""
    await driver.require_cw_keying()
    if await driver.get(_BEACON_INTERVAL) != "off":
        raise Refused(
            f"Menu {_BEACON_INTERVAL} (beacon interval) is on, so the message would repeat "
            f"without end. Type 'set {_BEACON_INTERVAL} off' first."
        )


async def play_message(driver: CatDriver, kind: str, number: int) -> None:
    if number not in _SLOTS:
        raise BadInput(f"The FT-991's messages are {_SLOTS[0]} to {_SLOTS[-1]}.")
    if kind == "voice":
        await driver.wire.send(f"PB0{number}")
        return
    await _require_single_sending(driver)
    is_text = await driver.get(f"{_FIRST_SLOT_MENU + number - 1:03}") == "text"
    await driver.command("KY", message=f"{'message' if is_text else 'memory'} {number}")
