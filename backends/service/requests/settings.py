"""The settings screen."""

from backends.api.settings import Meaning, SettingItem, Value
from backends.core.caller import Priority, calling
from backends.core.settings import Setting, settings_in
from backends.service.requests import Asker

_INDEX_FIELDS = ("index", "filter")


def list_all(asker: Asker) -> list[SettingItem]:
    lan = asker.station.session.link.lan
    return [_item(one) for one in asker.station.driver.settings if lan or not one.command.lan_only]


def _item(setting: Setting) -> SettingItem:
    command = setting.command
    return SettingItem(
        *(setting.name, setting.title, command.group, command.menu, command.note),
        *(setting.writable, setting.read_frame, setting.field),
    )


async def read(asker: Asker, name: str) -> list[Meaning]:
    driver = asker.station.driver
    with calling(priority=Priority.BULK):
        reply = await driver.wire.send(driver.settings[name].read_frame)
    return [
        Meaning(
            setting.name,
            message.values[setting.field.name],
            ", ".join(map(str, driver.gloss(message).values())),
        )
        for message in reply.messages
        for setting in settings_in(message)
        if setting.field.name in _INDEX_FIELDS
    ]


async def put(asker: Asker, name: str, value: Value) -> Value:
    return await asker.station.driver.put(name, value)
