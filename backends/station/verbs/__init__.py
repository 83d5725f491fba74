"""The console's verbs. Importing a module registers its verbs, in the order that help shows."""

from importlib import import_module

from backends.station.verbs.registry import VERBS, Verb

__all__ = ["VERBS", "Verb"]

for _topic in (
    *("tuning", "following", "receiver", "memories", "names"),
    *("scanning", "spectrum", "listening", "recording"),
    *("transmit", "equipment", "general"),
):
    import_module(f"{__name__}.{_topic}")
