"""One measured figure beside its target."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    @property
    def met(self) -> bool:
        too_high = self.at_most is not None and self.value > self.at_most
        return not too_high and not (self.at_least is not None and self.value < self.at_least)

    def __str__(self) -> str:
        bounds = (("at most", self.at_most), ("at least", self.at_least))
        target = " ".join(f"{word} {bound:g}" for word, bound in bounds if bound is not None)
        verdict = "" if self.met else "  MISSED"
        return f"{self.name:<68} {self.value:>9.4g} {self.unit:<6} {target}{verdict}".rstrip()


def report(figures: Iterable[Figure]) -> None:
    for figure in figures:
        print(figure, flush=True)
