"""How the subject's answers travel to the command, and back to the author's rules."""
import collections.abc
import contextlib
import numbers
from typing import Any, Iterator

from ._binding import Binding
from ._catalogue import Catalogue, Incomparable
from ._data import canonical_text, is_boolean, plain
from ._encoding import (HAS_ITERATORS, HAS_ZEROS, Encoding, as_int_or_float, has_surrogates, in_order, place_of,
                        place_of_elements)
from ._errors import UsageError
from ._ledger import Ledger

NEEDS_PLAIN = "some answer for a built-in specification is no JSON value"

_COLLECTIONS = (collections.abc.Set, collections.abc.Sequence, collections.abc.Iterator, collections.abc.ValuesView)


def elements_of(answer: Any) -> list[Any] | None:
    """The elements of an answer that is an array in plain JSON."""
    if isinstance(answer, collections.abc.Mapping):
        return None if answer and all(isinstance(key, str) for key in answer) else list(answer.items())
    return list(answer) if isinstance(answer, _COLLECTIONS) and not isinstance(answer, str) else None


def without_iterators(value: Any) -> Any:
    """An answer that can be read more than once."""
    if isinstance(value, (collections.abc.Iterator, collections.abc.ValuesView)) or type(value) is list:
        return [without_iterators(element) for element in value]
    if type(value) is tuple:
        return tuple(map(without_iterators, value))
    return {key: without_iterators(part) for key, part in value.items()} if type(value) is dict else value


def _mistake(origin: str, cause: Exception) -> UsageError:
    reason = "it is nested too deeply, or holds itself" if isinstance(cause, RecursionError) else cause
    return UsageError(f"the answer of {origin} cannot be compared: {reason}")


class Answers:
    """Keeps every difference that Python's `==` sees, and no other."""

    def __init__(self, binding: Binding, ledger: Ledger) -> None:
        self.ledger = ledger
        self.catalogue = Catalogue(ledger)
        self._binding = binding
        self._encoding = Encoding(ledger, self.catalogue)

    def sent(self, answer: Any, verb: str) -> Any:
        try:
            sent = self._encoded(answer, verb, is_expected=False)
        except (Incomparable, RecursionError) as cause:
            raise _mistake(verb, cause) from None
        if verb in self._binding.allows and (verb in self._binding.unordered or self.ledger.peek(HAS_ZEROS)):
            key = "as given", *self._key(sent, verb)
            if not (self.ledger.peek(key) or self.ledger.peek(HAS_ITERATORS) or isinstance(answer, Iterator)):
                with contextlib.suppress(Exception):  # an answer that cannot be copied is rebuilt
                    self.ledger.claim(key, self.catalogue.pickled(answer))
        return sent

    def as_given(self, sent: Any, verb: str) -> Any:
        """The first answer that had this JSON. It still has the order of its elements, and a counter's zeros."""
        pickled = self.ledger.get(("as given", *self._key(sent, verb)))
        with contextlib.suppress(Exception):
            if pickled:
                return self.catalogue.unpickled(pickled)
        return self.rebuilt(sent, verb)

    def _key(self, spelled: Any, verb: str) -> tuple[str, str, str]:
        is_unordered = verb in self._binding.unordered and isinstance(spelled, list)
        return "meaning", verb, canonical_text(sorted(map(canonical_text, spelled)) if is_unordered else spelled)

    def expected(self, answer: Any, verb: str) -> Any:
        try:
            return self._encoded(answer, verb, is_expected=True)
        except (Incomparable, RecursionError) as cause:
            raise _mistake(f"the spec of {verb}", cause) from None

    def _encoded(self, answer: Any, verb: str, is_expected: bool) -> Any:
        encode = self._encoding.encoded_as_expected if is_expected else self._encoding.encoded
        elements = elements_of(answer) if verb in self._binding.verbs_with_elements else None
        if elements is None:
            return encode(answer, place_of(verb))
        # The command sorts such an answer or picks from it, so it is a bare array whatever its class.
        if not is_expected:
            self.ledger.claim(("collection", verb), self.catalogue.name_of(type(answer)))
        encoded = [encode(element, place_of_elements(place_of(verb))) for element in elements]
        return in_order(encoded) if isinstance(answer, (collections.abc.Set, collections.abc.Mapping)) else encoded

    def rebuilt(self, sent: Any, verb: str) -> Any:
        self.ledger.catch_up()
        if verb not in self._binding.verbs_with_elements or not isinstance(sent, list):
            return self._encoding.rebuilt(sent, place_of(verb))
        elements = [self._encoding.rebuilt(element, place_of_elements(place_of(verb))) for element in sent]
        kind = self.catalogue.class_named(self.ledger.get(("collection", verb)) or "list") or list
        base = (set if issubclass(kind, collections.abc.Set) else
                dict if issubclass(kind, collections.abc.Mapping) else list)
        for convert in (getattr(kind, "_make", kind), base) if hasattr(kind, "__len__") else ():
            with contextlib.suppress(Exception):
                if len(converted := convert(base(elements))) == len(elements):
                    return converted
        return elements

    def element_in(self, answer: Any, sent: Any, verb: str) -> Any:
        """The element of the answer that the command has picked. A history file may give it in plain JSON."""
        elements, place = elements_of(answer) or [], place_of_elements(place_of(verb))
        for element in elements:
            if self._encoding.encoded(element, place) == sent:
                return element
        for element in elements:
            with contextlib.suppress(TypeError):
                if plain(element) == sent:
                    self.ledger.claim(("element", verb, canonical_text(sent)), [self._encoding.encoded(element, place)])
                    return element
        return self.rebuilt_element(sent, verb)

    def rebuilt_element(self, sent: Any, verb: str) -> Any:
        self.ledger.catch_up()
        encoded, = self.ledger.peek(("element", verb, canonical_text(sent))) or [sent]
        return self._encoding.rebuilt(encoded, place_of_elements(place_of(verb)))


class PlainAnswers(Answers):
    """For history files that state answers in plain JSON. The ledger keeps what each such answer stands for."""

    def sent(self, answer: Any, verb: str) -> Any:
        answer = without_iterators(answer)
        exact = super().sent(answer, verb)
        try:
            spelled = plain(answer)
        except TypeError:
            return exact
        self.ledger.claim(self._key(spelled, verb), [exact])
        return spelled

    def rebuilt(self, sent: Any, verb: str) -> Any:
        exact, = self.ledger.get(self._key(sent, verb)) or [sent]
        return super().rebuilt(exact, verb)


def _with_plain_numbers(value: Any) -> Any:
    """A built-in specification's 3 equals `Decimal(3)` and an `IntEnum`, and its "x" equals a `StrEnum`."""
    if type(value) is int:
        return value
    if isinstance(value, str):
        return str.__str__(value)
    if is_boolean(value):
        return bool(value)
    if isinstance(value, numbers.Number):
        return as_int_or_float(value)
    if isinstance(value, collections.abc.Mapping):
        return {str.__str__(key) if isinstance(key, str) else key: _with_plain_numbers(part)
                for key, part in value.items()}
    if isinstance(value, collections.abc.Set):
        return sorted(map(_with_plain_numbers, value), key=repr)
    return [_with_plain_numbers(element) for element in value] if isinstance(value, _COLLECTIONS) else value


def _is_json(value: Any) -> bool:
    if type(value) is list:
        return all(map(_is_json, value))
    if type(value) is dict:
        return all(type(key) is str and key.isascii() and _is_json(part) for key, part in value.items())
    return value is None or type(value) in (bool, int) or type(value) is str and not has_surrogates(value)


class BuiltInAnswers(Answers):
    """A built-in specification knows only JSON."""

    def sent(self, answer: Any, verb: str) -> Any:
        if _is_json(answer):
            return without_iterators(answer)  # a copy, since a live object may change its answer later
        with_numbers = _with_plain_numbers(answer)
        try:
            spelled = plain(with_numbers)
        except TypeError as cause:
            raise _mistake(verb, cause) from None
        if (spelled == answer) is not True:
            self.ledger.claim(NEEDS_PLAIN)
        return spelled

    def rebuilt(self, sent: Any, verb: str) -> Any:
        return sent
