"""Python values as plain JSON, and as source text."""
import collections
import collections.abc
import dataclasses
import datetime
import decimal
import enum
import fractions
import json
import itertools
import math
import typing
import uuid
from typing import Any, Callable

# A state whose parts are shared can have a text that doubles with each merge.
_MOST_PARTS = 20_000


def plain(value: Any) -> Any:
    """An answer as JSON, without its classes. A set is sorted, and so is a mapping whose keys are not strings."""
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


def canonical_text(value: Any) -> str:
    """One text for each JSON value, however the command has written its numbers and ordered its members."""
    if type(value) is int:
        return str(value)

    def normal(part: Any) -> Any:
        if isinstance(part, dict):
            return {key: normal(member) for key, member in part.items()}
        if isinstance(part, list):
            return [normal(element) for element in part]
        return int(part) if isinstance(part, float) and part.is_integer() else part

    return json.dumps(value) if isinstance(value, str) else json.dumps(normal(value), sort_keys=True)


def is_boolean(value: Any) -> bool:
    """NumPy has a class of its own for True and False."""
    return isinstance(value, bool) or type(value).__module__ == "numpy" and type(value).__name__ in ("bool", "bool_")


def has_no_equality(kind: Any) -> bool:
    return bool(kind.__eq__ is object.__eq__)


def as_argument(value: Any) -> Any:
    """A copy of a JSON value with tuples for its arrays, so that it can be a key or the element of a set."""
    if type(value) in (list, tuple):
        return tuple(map(as_argument, value))
    return {key: as_argument(part) for key, part in value.items()} if type(value) is dict else value


class NoLiteral(Exception):
    """A value has a part that text cannot give, such as an object whose state may be out of sight."""


def _has_only_its_fields(instance: Any) -> bool:
    """Whether the arguments of its constructor are all the state that this instance of a dataclass has."""
    fields = dataclasses.fields(instance)
    bases = [base for base in type(instance).__mro__ if base not in (object, typing.Generic)]
    slots = [slot for base in bases for slot in vars(base).get("__slots__", ()) if slot != "__weakref__"]
    return (all(map(dataclasses.is_dataclass, bases)) and all(field.init for field in fields)
            and {*getattr(instance, "__dict__", ()), *slots} <= {field.name for field in fields})


def literal(value: Any, name_of: Callable[[Any], str], sorts_sets: bool = False, names_objects: bool = False) -> str:
    """Source text that gives the value again, in the same order.

    `name_of` gives that of a class or a function, and with `names_objects` that of any other part that is no data.
    """
    counter = itertools.count()

    def text(part: Any) -> str:
        kind = type(part)
        if next(counter) > _MOST_PARTS:
            raise NoLiteral
        if part is None or kind in (bool, int, str, bytes):
            return repr(part)
        if kind is float:
            return repr(part) if math.isfinite(part) else f"float('{part}')"
        if kind is list:
            return f"[{', '.join(map(text, part))}]"
        if kind is tuple:
            return f"({', '.join(map(text, part))}{',' * (len(part) == 1)})"
        if kind in (set, frozenset):
            parts = ", ".join(sorted(map(text, part)) if sorts_sets else map(text, part))
            return f"{kind.__name__}()" if not part else f"{{{parts}}}" if kind is set else f"frozenset({{{parts}}})"
        if kind is dict:
            return "{" + ", ".join(f"{text(key)}: {text(member)}" for key, member in part.items()) + "}"
        if kind in (collections.Counter, collections.OrderedDict) and not vars(part):
            return f"{name_of(kind)}({text(dict(part))})"
        if isinstance(part, enum.Enum) and part.name in kind.__members__:
            return f"{name_of(kind)}[{part.name!r}]"
        if isinstance(part, tuple) and hasattr(kind, "_fields") and not getattr(part, "__dict__", None):
            return f"{name_of(kind)}({', '.join(map(text, part))})"
        if dataclasses.is_dataclass(kind) and _has_only_its_fields(part):
            fields = (f"{field.name}={text(getattr(part, field.name))}" for field in dataclasses.fields(part))
            return f"{name_of(kind)}({', '.join(fields)})"
        if callable(part) or names_objects:
            return name_of(part)
        raise NoLiteral(f"a {kind.__name__}")

    try:
        return text(value)
    except (RecursionError, ValueError):  # a cycle, or an integer too long to print
        raise NoLiteral from None
