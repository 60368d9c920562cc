"""Answers as JSON that is the same exactly if Python's `==` says so, and from which an equal answer can be rebuilt.

Most answers keep their plain JSON. At each place in a query's answers, the first class to be written as an array has
the bare arrays, and likewise for strings. Another class at that place gets a tag: if `read` first gave the tuple
`(1,)`, that is `[1]`, and a later list is `{"<list>": [1]}`. A dataclass always has a tag. The ledger records who came
first, so all forks agree.
"""
import collections
import collections.abc
import contextlib
import dataclasses
import functools
import json
import math
import numbers
import types
import zlib
from typing import Any, Iterable

from ._catalogue import Catalogue
from ._data import canonical_text, has_no_equality, is_boolean
from ._ledger import Ledger

HAS_CLASSES = "some answer's JSON depends on which classes came first"
HAS_ITERATORS = "some answer is an iterator"
HAS_ZEROS = "some answer holds a counter with a count of 0"
LACKS_EQUALITY = "some answer holds a part that differs from its copy"

# A place is a hash of the path to it, so that the ledger stays small. Paths that share one only get more tags.
_PLACES = 65_521
_LAST_OWN_INDEX = 7
_ELEMENT, _KEY = 8, 9
# The command reads no number beyond the range of a float.
_TOO_LARGE = 10 ** 308
_BUILT_IN = (int, float, str, bytes, tuple, list, dict, set, frozenset)
_WITHOUT_EQUALITY = (collections.abc.Iterator, collections.abc.ValuesView)


def place_of(name: str, parent: int = 0) -> int:
    return _below(parent, zlib.crc32(name.encode(errors="replace")))


def place_of_elements(place: int) -> int:
    return _below(place, _ELEMENT)


def _below(place: int, step: int) -> int:
    return (place * 257 + step + 1) % _PLACES


@functools.lru_cache(maxsize=1024)
def is_compared_by_fields(kind: Any) -> bool:
    """Whether this is a dataclass with the usual `==`. One that has none is compared by its fields too."""
    if not dataclasses.is_dataclass(kind) or issubclass(kind, _BUILT_IN):
        return False
    owner = next(base for base in kind.__mro__ if "__eq__" in vars(base))
    if owner is object:
        return True
    is_generated = getattr(getattr(owner.__eq__, "__code__", None), "co_filename", "") == "<string>"
    return (is_generated and getattr(owner, "__dataclass_fields__", None) is kind.__dataclass_fields__
            and all(field.compare for field in dataclasses.fields(kind)))


@functools.lru_cache(maxsize=1024)
def _has_its_own_equality(kind: Any) -> bool:
    is_replaced = kind.__eq__ != collections.Counter.__eq__ and isinstance(kind.__eq__, types.FunctionType)
    return (issubclass(kind, _BUILT_IN) and is_replaced) or dataclasses.is_dataclass(kind)


def has_surrogates(text: str) -> bool:
    return not text.isascii() and any("\ud800" <= letter <= "\udfff" for letter in text)


def tag_in(members: Iterable[str]) -> str | None:
    """The name of the class, if an object with these members is a tagged value."""
    first, *others = members or [""]
    return first[1:-1] if not others and first.startswith("<") and first.endswith(">") else None


def in_order(elements: list[Any]) -> list[Any]:
    if len(elements) < 2 or all(type(element) is int for element in elements):
        return sorted(elements)
    by_text = sorted(elements, key=json.dumps)
    try:
        return sorted(by_text)
    except TypeError:
        return by_text


def as_int_or_float(number: Any) -> Any:
    """An equal int, or else an equal float, or else the number itself. All that are not a number are the float NaN."""
    if isinstance(number, complex) and not number.imag:
        number = number.real
    for kind in (int, float):
        with contextlib.suppress(TypeError, ValueError, ArithmeticError):
            if kind(number) == number or number != number:
                return kind(number)
    return number


class Encoding:
    def __init__(self, ledger: Ledger, catalogue: Catalogue) -> None:
        self._ledger = ledger
        self._catalogue = catalogue
        self._ignores_containers = False
        for kind in (*_BUILT_IN, collections.deque, collections.OrderedDict):
            catalogue.name_of(kind)  # so that no class of the author's gets the same tag

    def encoded(self, value: Any, place: int) -> Any:
        """Raises `Incomparable` for a value that cannot be compared."""
        kind: Any = type(value)
        if value is None or kind is int and 1 < value < _TOO_LARGE:
            return value
        if kind not in _BUILT_IN:
            if is_compared_by_fields(kind):
                return self._dataclass(value, place)
            if _has_its_own_equality(kind):
                return self._opaque(value, place)
        if isinstance(value, str):
            if has_surrogates(value):
                return self._tagged("escaped str", value.encode("unicode_escape").decode(), place)
            self._note_class(value, str, place)
            return self._tagged("str", str.__str__(value), place)
        if isinstance(value, (tuple, list)):
            base = tuple if isinstance(value, tuple) else list
            self._note_class(value, base, place)
            return self._sequence(base, value, place)
        if isinstance(value, collections.abc.Set):
            self._note_class(value, set, place)
            inner = place_of_elements(place)
            return self._tagged("set", in_order([self.encoded(element, inner) for element in value]), place)
        if isinstance(value, collections.abc.Mapping):
            return self._mapping(value, place)
        if isinstance(value, numbers.Number) or is_boolean(value):
            return self._number(value, place)
        if isinstance(value, (bytes, bytearray)):
            return self._tagged("bytes", list(value), place)
        if isinstance(value, _WITHOUT_EQUALITY):
            self._ledger.claim(HAS_ITERATORS)
            return self._sequence(list, value, place)
        if isinstance(value, collections.UserString) or isinstance(value, range) and not self._ignores_containers:
            return self._opaque(value, place)
        if isinstance(value, collections.abc.Sequence):
            self._note_class(value, list, place)
            return self._sequence(collections.deque if isinstance(value, collections.deque) else list, value, place)
        return self._opaque(value, place)

    def encoded_as_expected(self, value: Any, place: int) -> Any:
        """A specification's lists, tuples and sets stand for whichever of these the subject has."""
        self._ignores_containers = True
        try:
            return self.encoded(value, place)
        finally:
            self._ignores_containers = False

    def _tagged(self, name: str, body: Any, place: int) -> Any:
        if self._ignores_containers and name in ("list", "tuple", "set"):
            return body
        if isinstance(body, (str, list)) and self._ledger.claim((place, isinstance(body, str)), name) == name:
            return body
        self._ledger.claim(HAS_CLASSES)
        return {f"<{name}>": body}

    def _note_class(self, value: Any, base: type, place: int) -> None:
        """Records a class whose values equal those of `base`, as a named tuple equals a tuple, for `rebuilt`."""
        if type(value) is not base and not self._ignores_containers:
            self._ledger.claim((place, base.__name__), self._catalogue.name_of(type(value)))

    def _sequence(self, base: type, elements: Iterable[Any], place: int) -> Any:
        body = [self.encoded(element, _below(place, min(index, _LAST_OWN_INDEX)))
                for index, element in enumerate(elements)]
        return self._tagged(base.__name__, body, place)

    def _number(self, value: Any, place: int) -> Any:
        number = as_int_or_float(value)
        if type(number) not in (int, float):
            return self._opaque(value, place)
        if type(number) is int and abs(number) >= _TOO_LARGE:
            return self._tagged("int", hex(number), place)
        if type(number) is float and not math.isfinite(number):
            if math.isnan(number):
                self._ledger.claim(LACKS_EQUALITY)
            return self._tagged("float", str(number), place)
        if not is_boolean(value):
            self._note_class(value, type(number), place)
        if number in (0, 1) and self._ledger.claim((place, "boolean", number), is_boolean(value)):
            return bool(number)
        return number

    def _mapping(self, value: collections.abc.Mapping[Any, Any], place: int) -> Any:
        self._note_class(value, dict, place)
        # Two counters are equal whatever keys they count 0 times.
        items = [item for item in value.items() if not isinstance(value, collections.Counter) or item[1] != 0]
        if len(items) < len(value):
            self._ledger.claim(HAS_ZEROS)
        keys = [key for key, _ in items]
        is_object = all(isinstance(key, str) and not _has_its_own_equality(type(key)) and not has_surrogates(key)
                        for key in keys) and tag_in(keys) is None
        if is_object:
            pairs = [[str.__str__(key), self.encoded(part, place_of(key, place))] for key, part in items]
            for key in keys:
                self._note_class(key, str, _below(place, _KEY))
        else:
            pairs = [[self.encoded(key, _below(place, _KEY)), self.encoded(part, place_of_elements(place))]
                     for key, part in items]
        body = dict(sorted(pairs, key=lambda pair: str(pair[0]))) if is_object else in_order(pairs)
        if isinstance(value, collections.OrderedDict) and len(pairs) > 1:
            # It equals a dict in any order, and another OrderedDict only in the same one. The first order is no tag's.
            order = tuple(canonical_text(key) for key, _ in pairs)
            if self._ledger.claim((place, "order", canonical_text(body)), order) != order:
                self._ledger.claim(HAS_CLASSES)
                return {"<OrderedDict>": [[self.encoded(key, _below(place, _KEY)),
                                           self.encoded(part, place_of_elements(place))] for key, part in items]}
        return body if is_object else self._tagged("dict", body, place)

    def _dataclass(self, value: Any, place: int) -> Any:
        if has_no_equality(type(value)):
            self._ledger.claim(LACKS_EQUALITY)
        body = {field.name: self.encoded(getattr(value, field.name), place_of(field.name, place))
                for field in dataclasses.fields(value)}
        return self._tagged(self._catalogue.name_of(type(value)), body, place)

    def _opaque(self, value: Any, place: int) -> Any:
        name, body = self._catalogue.entry_for(value)
        self._ledger.claim(HAS_CLASSES)
        return self._tagged(name, body, place) if isinstance(body, str) else {f"<{name}>": body}

    def rebuilt(self, encoded: Any, place: int) -> Any:
        """A value that equals the one that was encoded, with the classes that answers have had at each place.

        The ledger must have caught up since then.
        """
        if encoded is None or isinstance(encoded, bool):
            return encoded
        if isinstance(encoded, (int, float)):
            number = as_int_or_float(encoded) if isinstance(encoded, float) else encoded
            return self._in_noted_class(number, place)
        if not isinstance(encoded, dict):
            name = self._ledger.peek((place, isinstance(encoded, str))) or type(encoded).__name__
            return self._rebuilt_as(name, encoded, place)
        if (tag := tag_in(encoded)) is not None:
            return self._rebuilt_as(tag, encoded[f"<{tag}>"], place)
        return self._rebuilt_mapping(encoded, place)

    def _rebuilt_as(self, name: str, body: Any, place: int) -> Any:
        match name:
            case "str":
                return self._in_noted_class(body, place)
            case "escaped str":
                return body.encode().decode("unicode_escape")
            case "list" | "tuple" | "deque":
                parts = [self.rebuilt(part, _below(place, min(index, _LAST_OWN_INDEX)))
                         for index, part in enumerate(body)]
                return (collections.deque(parts) if name == "deque"
                        else self._in_noted_class(tuple(parts) if name == "tuple" else parts, place))
            case "set":
                elements = [self.rebuilt(part, place_of_elements(place)) for part in body]
                with contextlib.suppress(TypeError):  # the items of a dict are a set, and need not be hashable
                    return self._in_noted_class(set(elements), place)
                return elements
            case "dict":
                return self._rebuilt_mapping(body, place)
            case "OrderedDict":
                return collections.OrderedDict(self._rebuilt_pairs(body, place))
            case "bytes":
                return bytes(body)
            case "int":
                return int(body, 16)
            case "float":
                return float(body)
        instance = self._rebuilt_instance(name, body, place)
        return body if instance is None else instance

    def _rebuilt_instance(self, name: str, body: Any, place: int) -> Any:
        kind = self._catalogue.class_named(name)
        if not is_compared_by_fields(kind):
            return self._catalogue.value_of(name, body)
        fields = {field: self.rebuilt(part, place_of(field, place)) for field, part in body.items()}
        # The constructor may work out other attributes, and may also change the fields that it gets.
        try:
            instance = kind(**{field.name: fields[field.name] for field in dataclasses.fields(kind) if field.init})
        except Exception:
            instance = kind.__new__(kind)
        for field, part in fields.items():
            object.__setattr__(instance, field, part)
        return instance

    def _rebuilt_pairs(self, pairs: list[Any], place: int) -> list[tuple[Any, Any]]:
        return [(self.rebuilt(key, _below(place, _KEY)), self.rebuilt(part, place_of_elements(place)))
                for key, part in pairs]

    def _rebuilt_mapping(self, body: Any, place: int) -> Any:
        pairs = list(body.items()) if isinstance(body, dict) else list(body)
        if self._ledger.peek((place, "dict")) and (order := self._ledger.peek((place, "order", canonical_text(body)))):
            pairs.sort(key=lambda pair: int(order.index(canonical_text(pair[0]))))
        if not isinstance(body, dict):
            return self._in_noted_class(dict(self._rebuilt_pairs(pairs, place)), place)
        return self._in_noted_class({self._in_noted_class(key, _below(place, _KEY)):
                                     self.rebuilt(part, place_of(key, place)) for key, part in pairs}, place)

    def _in_noted_class(self, value: Any, place: int) -> Any:
        if name := self._ledger.peek((place, type(value).__name__)):
            kind = self._catalogue.class_named(name)
            with contextlib.suppress(Exception):
                converted = getattr(kind, "_make", kind)(value)
                if converted == value:
                    return converted
        return value
