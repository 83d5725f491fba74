"""Dataclasses that are quick to define. Only mypy holds them frozen.

`dataclass(frozen=True)` compiles six methods for each class, which came to a fifth of the processor
time of `rigterm status`. This compiles one.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import partial
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform, overload

T = TypeVar("T")


@overload
def frozen(kind: type[T], /) -> type[T]: ...
@overload
def frozen(*, kw_only: bool = False, eq: bool = True) -> Callable[[type[T]], type[T]]: ...
@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(kind: Any = None, /, *, kw_only: bool = False, eq: bool = True) -> Any:
    if kind is None:
        return partial(frozen, kw_only=kw_only, eq=eq)
    kind.__doc__ = kind.__doc__ or kind.__name__  # Or one is worked out from the signature.
    dataclass(kw_only=kw_only, eq=False, repr=False)(kind)
    kind.__repr__ = _describe
    if eq:
        key = attrgetter(*(one.name for one in fields(kind) if one.compare))
        kind.__eq__ = lambda self, other: (
            key(self) == key(other) if type(self) is type(other) else NotImplemented
        )
        kind.__hash__ = lambda self: hash(key(self))
    return kind


def _describe(self: Any) -> str:
    shown = (f"{one.name}={getattr(self, one.name)!r}" for one in fields(self) if one.repr)
    return f"{type(self).__name__}({', '.join(shown)})"
