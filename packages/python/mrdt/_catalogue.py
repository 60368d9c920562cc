"""Gives classes and opaque values names that mean the same in the test's process and in all its forks."""
import enum
import functools
import importlib
import io
import itertools
import json
import pickle
import sys
from typing import Any

from ._data import canonical_text, plain
from ._errors import encodable
from ._ledger import Ledger

Address = tuple[str, str, int]
"""A class's module and qualified name, and its `id` if these do not lead to it. A fork has its parent's ids."""


class Incomparable(Exception):
    """A value differs from its own copy, or cannot be copied."""


def _attribute(module: object, qualified_name: str) -> Any:
    return functools.reduce(lambda owner, name: getattr(owner, name, None), qualified_name.split("."), module)


def _address_of(kind: type) -> Address:
    is_importable = _attribute(sys.modules.get(kind.__module__), kind.__qualname__) is kind
    return str(kind.__module__), kind.__qualname__, 0 if is_importable else id(kind)


def _class_at(module: str, qualified_name: str, identity: int) -> Any:
    """None for a local class that another fork has made."""
    if not identity:
        return _attribute(sys.modules.get(module) or importlib.import_module(module), qualified_name)
    unvisited, visited = [object], set()
    while unvisited:
        kind = unvisited.pop()
        if id(kind) == identity and kind.__qualname__ == qualified_name:
            return kind
        if id(kind) not in visited:
            visited.add(id(kind))
            unvisited += type.__subclasses__(kind)
    return None


def _spelling_of(value: Any) -> Any:
    try:
        return plain(value)
    except (TypeError, ValueError, RecursionError):
        return None if repr(value) == object.__repr__(value) else encodable(repr(value))


@functools.lru_cache(maxsize=1024)
def _hash_follows_equality(kind: Any) -> bool:
    """A dataclass or a named tuple with its own `__eq__` may still have a hash of all its fields."""
    def is_handwritten(method: Any) -> bool:
        return hasattr(method, "__code__") and method.__code__.co_filename != "<string>"

    return is_handwritten(kind.__hash__) or not hasattr(kind.__eq__, "__code__")


def _can_be_looked_up(value: Any) -> bool:
    kind: Any = type(value)
    try:
        hash(value)
    except TypeError:
        return False
    return _hash_follows_equality(kind)


class Catalogue:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._names: dict[type, str] = {}
        self._classes: dict[str, Any] = {}
        self._values_read = 0
        self._pickles: dict[tuple[str, str], bytes] = {}
        self._hashable: dict[Any, tuple[str, str]] = {}
        self._unhashable: list[tuple[Any, tuple[str, str]]] = []
        self._by_pickle: dict[bytes, tuple[str, str]] = {}

    def name_of(self, kind: type) -> str:
        """A second class with the name `Open` is `Open#2`."""
        if kind not in self._names:
            address = _address_of(kind)
            names = (encodable(kind.__name__) + f"#{number}" * (number > 1) for number in itertools.count(1))
            name = next(name for name in names if self._ledger.claim(("class", name), address) == address)
            self._names[kind], self._classes[name] = name, kind
        return self._names[kind]

    def class_named(self, name: str) -> Any:
        """None if there is no such class."""
        if name not in self._classes and (address := self._ledger.get(("class", name))):
            self._classes[name] = _class_at(*address)
        return self._classes.get(name)

    def entry_for(self, value: Any) -> tuple[str, Any]:
        """A name and a JSON value. They are the same for two values exactly if the values' own `==` says so."""
        entry = self._find(value, among_unhashable=False)
        if entry is None:
            try:
                pickled = self.pickled(value)
                is_copied = pickled in self._by_pickle or (self.unpickled(pickled) == value) is True
            except Exception:
                is_copied = False
            if not is_copied:
                raise Incomparable(f"it holds a {type(value).__name__}, which is not plain data. Give the class an "
                                   "__eq__ and let pickle copy it, or answer with its contents")
            entry = self._by_pickle[pickled] = self._by_pickle.get(pickled) or self._enter(value, pickled)
        return entry[0], json.loads(entry[1])

    def value_of(self, name: str, spelling: Any) -> Any:
        """A new copy of the value that has this entry, or None."""
        entry = name, canonical_text(spelling)
        if entry not in self._pickles:
            self._catch_up()
        return self.unpickled(self._pickles[entry]) if entry in self._pickles else None

    def _enter(self, value: Any, pickled: bytes) -> tuple[str, str]:
        text = canonical_text(_spelling_of(value))
        while True:
            self._catch_up()
            if entry := self._by_pickle.get(pickled) or self._find(value, among_unhashable=True):
                return entry
            names = (self.name_of(type(value)) + f" {number}" * (number > 1) for number in itertools.count(1))
            name = next(name for name in names if (name, text) not in self._pickles)
            # If another fork takes this number first, its value may be an equal one.
            self._ledger.claim(("value", self._values_read), (name, text, pickled))

    def _find(self, value: Any, among_unhashable: bool) -> tuple[str, str] | None:
        if _can_be_looked_up(value):
            return self._hashable.get(value)
        kind = type(value)
        return next((entry for known, entry in (self._unhashable if among_unhashable else ())
                     if (isinstance(known, kind) or isinstance(value, type(known))) and known == value), None)

    def _catch_up(self) -> None:
        while record := self._ledger.get(("value", self._values_read)):
            name, text, pickled = record
            self._values_read += 1
            try:
                value = self.unpickled(pickled)
            except pickle.UnpicklingError:
                continue
            self._pickles[name, text], self._by_pickle[pickled] = pickled, (name, text)
            if _can_be_looked_up(value):
                self._hashable.setdefault(value, (name, text))
            else:
                self._unhashable.append((value, (name, text)))

    def pickled(self, value: Any) -> bytes:
        output = io.BytesIO()
        _Pickler(output, self).dump(value)
        return output.getvalue()

    def unpickled(self, pickled: bytes) -> Any:
        return _Unpickler(pickled, self).load()


class _Pickler(pickle.Pickler):
    """Unlike pickle alone, this can name a class that a function has defined."""

    def __init__(self, output: io.BytesIO, catalogue: Catalogue) -> None:
        super().__init__(output)
        self._catalogue = catalogue

    def persistent_id(self, part: Any) -> tuple[str, str] | None:
        if isinstance(part, enum.Enum) and part.name in type(part).__members__:
            return self._catalogue.name_of(type(part)), part.name
        return (self._catalogue.name_of(part), "") if isinstance(part, type) else None


class _Unpickler(pickle.Unpickler):
    def __init__(self, pickled: bytes, catalogue: Catalogue) -> None:
        super().__init__(io.BytesIO(pickled))
        self._catalogue = catalogue

    def persistent_load(self, names: Any) -> Any:
        kind = self._catalogue.class_named(names[0])
        if kind is None:
            raise pickle.UnpicklingError(f"only another process has the class {names[0]}")
        return kind[names[1]] if names[1] else kind
