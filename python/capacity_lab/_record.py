"""A part of a result's JSON, whose fields are attributes."""

import copy
from collections.abc import Mapping
from functools import cache
from types import NoneType, UnionType
from typing import TYPE_CHECKING, Any, Union, get_args, get_origin, get_type_hints


class Record:
    """Its class declares the fields. One that the JSON leaves out is None."""

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._fields = fields

    def to_dict(self) -> dict[str, Any]:
        """As the command prints it with `--json`."""
        return copy.deepcopy(dict(self._fields))

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *_hints(type(self))})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._fields == other._fields

    def __repr__(self) -> str:
        fields = (f"{name}={_brief(value)}" for name, value in self._fields.items())
        return f"{type(self).__name__}({', '.join(fields)})"

    # A type checker that saw this would accept any attribute.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name not in _hints(type(self)):
                raise AttributeError(f"{type(self).__name__} has no attribute {name!r}", name=name, obj=self)
            self.__dict__[name] = _typed(self._fields.get(name), _hints(type(self))[name])
            return self.__dict__[name]


_hints: Any = cache(get_type_hints)


def _typed(value: Any, hint: Any) -> Any:
    origin, inner = get_origin(hint), get_args(hint)
    if value is not None and origin in (Union, UnionType):
        return _typed(value, next(one for one in inner if one is not NoneType))
    if isinstance(value, list):
        return origin(_typed(item, inner[0]) for item in value)
    return hint(value) if isinstance(value, dict) and origin is None else copy.copy(value)


def _brief(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:56]}...{text[-1]}"
