"""Python values as JSON and as source text. Neither may lose a difference between two values."""
import collections
import collections.abc
import dataclasses
import datetime
import decimal
import enum
import fractions
import json
import math
import typing
import uuid
from typing import Any, Callable


def plain(value: Any) -> Any:
    """An answer as a JSON value. A set is sorted, and so is a mapping with keys that are not strings."""
    if isinstance(value, enum.Enum):
        return value.name
    if isinstance(value, str):
        return value.encode(errors="backslashreplace").decode()
    if value is None or isinstance(value, int) or isinstance(value, float) and math.isfinite(value):
        return value
    if isinstance(value, (float, decimal.Decimal, fractions.Fraction, datetime.date, uuid.UUID)):
        return str(value)
    if dataclasses.is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, collections.abc.Mapping) and all(isinstance(key, str) for key in value):
        return {plain(key): plain(value[key]) for key in sorted(value)}
    if isinstance(value, (collections.abc.Mapping, collections.abc.Set)):
        return sorted(map(plain, value.items() if hasattr(value, "items") else value), key=json.dumps)
    if isinstance(value, (collections.abc.Sequence, collections.abc.Iterator, collections.abc.ValuesView)):
        return [plain(element) for element in value]
    raise TypeError(f"it holds a {type(value).__name__}, which is not plain data")


def as_argument(value: Any) -> Any:
    """A copy of a JSON value with tuples for its arrays, so that it can be a key or the element of a set."""
    if isinstance(value, (list, tuple)):
        return tuple(map(as_argument, value))
    return {key: as_argument(part) for key, part in value.items()} if isinstance(value, dict) else value


class NoLiteral(Exception):
    """A value has a part that text cannot give, such as an object whose state may be out of sight."""


def _has_only_its_fields(instance: Any) -> bool:
    """Whether the arguments of its constructor are all the state that this instance of a dataclass has."""
    fields = dataclasses.fields(instance)
    bases = [base for base in type(instance).__mro__ if base not in (object, typing.Generic)]
    return (all(map(dataclasses.is_dataclass, bases)) and all(field.init for field in fields)
            and set(getattr(instance, "__dict__", ())) <= {field.name for field in fields})


def literal(value: Any, name_of: Callable[[Any], str]) -> str:
    """Source text that gives the value again, in the same order. `name_of` gives that of a class or a function."""
    def text(part: Any) -> str:
        return literal(part, name_of)

    kind = type(value)
    if value is None or kind in (bool, int, str, bytes):
        return repr(value)
    if kind is float:
        return repr(value) if math.isfinite(value) else f"float('{value}')"
    if kind in (list, tuple, set, frozenset):
        parts = ", ".join(map(text, value))
        if kind in (list, tuple):
            return f"[{parts}]" if kind is list else f"({parts}{',' * (len(value) == 1)})"
        return f"{kind.__name__}()" if not value else f"{{{parts}}}" if kind is set else f"frozenset({{{parts}}})"
    if kind is dict:
        return "{" + ", ".join(f"{text(key)}: {text(part)}" for key, part in value.items()) + "}"
    if kind in (collections.Counter, collections.OrderedDict):
        return f"{name_of(kind)}({text(dict(value))})"
    if isinstance(value, enum.Enum) and value.name in kind.__members__:
        return f"{name_of(kind)}[{value.name!r}]"
    if isinstance(value, tuple) and hasattr(kind, "_fields") and not getattr(value, "__dict__", None):
        return f"{name_of(kind)}({', '.join(map(text, value))})"
    if dataclasses.is_dataclass(kind) and _has_only_its_fields(value):
        fields = (f"{field.name}={text(getattr(value, field.name))}" for field in dataclasses.fields(value))
        return f"{name_of(kind)}({', '.join(fields)})"
    if callable(value):
        return name_of(value)
    raise NoLiteral
