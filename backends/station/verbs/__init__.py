"""The console's verbs. Importing a module registers its verbs, in the order that help shows."""

# isort: off
from backends.station.verbs.registry import VERBS, Verb
from backends.station.verbs import tuning, receiver, scanning, transmit, equipment, general

__all__ = ["VERBS", "Verb", "equipment", "general", "receiver", "scanning", "transmit", "tuning"]
