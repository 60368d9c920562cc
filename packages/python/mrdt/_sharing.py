"""Equal copies of some states of plain data, which differ in the parts that they share."""
import collections
import dataclasses
import enum
import itertools
from typing import Any, Callable, Hashable, Iterator, Mapping

TextOf = Callable[[Any], str | None]

_DEPTHS = (0, 1, 2)
_MOST_PARTS_SHARED_ALONE = 6


def _has_one_identity(value: Any) -> bool:
    """Whether Python has only one object with this value."""
    if type(value) is int:
        return -5 <= value <= 256
    if type(value) in (str, bytes):
        return not value or len(value) == 1 and ord(value) < 256
    return value is None or isinstance(value, (bool, enum.Enum, type)) or type(value) is tuple and not value


def parts_of(value: Any) -> list[Any]:
    if isinstance(value, (type, enum.Enum)):
        return []
    if isinstance(value, dict):
        return [part for item in value.items() for part in item]
    if isinstance(value, (list, tuple, set, frozenset)):
        return list(value)
    fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
    return [getattr(value, field.name) for field in fields]


def all_in(value: Any) -> Iterator[Any]:
    yield value
    for part in parts_of(value):
        yield from all_in(part)


def _with_parts(value: Any, parts: list[Any]) -> Any:
    """A new object like `value`."""
    kind = type(value)
    if kind in (str, bytes):
        return (value * 2)[:len(value)]
    if kind in (int, float):
        return -(-value)
    if isinstance(value, dict):
        return kind(dict(zip(parts[::2], parts[1::2])))
    if isinstance(value, tuple):
        return tuple.__new__(kind, parts)
    if kind in (list, set, frozenset):
        return kind(parts)
    instance = object.__new__(kind)
    for field, part in zip(dataclasses.fields(value), parts):
        object.__setattr__(instance, field.name, part)
    return instance


def repeats_a_mutable(state: Any) -> bool:
    """Whether the state holds one list, dict, set or mutable dataclass in two places."""
    mutables = [id(part) for part in all_in(state) if type(part).__hash__ is None]
    return len(set(mutables)) < len(mutables)


class _Part:
    def __init__(self, value: Any, text_of: TextOf, counts: collections.Counter[str | None]) -> None:
        self.value = value
        self.text = None if _has_one_identity(value) else text_of(value)
        counts[self.text] += 1
        self.occurrence = counts[self.text]
        """1 for the first part with this text in its state, 2 for the second, and so on."""
        self.parts = [_Part(part, text_of, counts) for part in parts_of(value)]


Choice = Callable[[_Part, int, int], Hashable]
"""Gets a part, its depth and the number of its state. Parts that get the same result, but for None, are one object."""


def _copied(states: list[_Part], choose: Choice, shared: dict[Hashable, Any]) -> list[Any]:
    def copied(part: _Part, depth: int, state: int) -> Any:
        if part.text is None:
            return part.value
        name = choose(part, depth, state)
        if name is not None and name in shared:
            return shared[name]
        made = shared[name] = _with_parts(part.value, [copied(inner, depth + 1, state) for inner in part.parts])
        return made

    return [copied(state, 0, number) for number, state in enumerate(states)]


def _choices(count: int, repeated: list[str]) -> Iterator[Choice]:
    def sharing(groups: tuple[int, ...], least_depth: int, within_a_state: bool) -> Choice:
        return lambda part, depth, state: None if depth < least_depth else (
            groups[state], part.text, within_a_state or part.occurrence)

    def sharing_only(text: str) -> Choice:
        return lambda part, *_: text if part.text == text else None

    together, apart = (0,) * count, tuple(range(count))
    pairs = [(0, 0, 1), (0, 1, 0), (0, 1, 1)] if count == 3 else []
    for groups, depth in itertools.product([together, *pairs] if count > 1 else [], _DEPTHS):
        yield sharing(groups, depth, within_a_state=False)
    for groups, depth in dict.fromkeys([(together, 0), (together, 1), (apart, 0)]):
        yield sharing(groups, depth, within_a_state=True)
    yield from map(sharing_only, repeated[:_MOST_PARTS_SHARED_ALONE])


def other_sharings(states: list[Any], constants: Mapping[str, list[Any]], text_of: TextOf) -> Iterator[list[Any]]:
    """Copies of the states: with nothing shared, with equal parts shared in several ways, and made of `constants`.

    `constants` lists objects by their text. No way of sharing comes twice, and that of `states` does not come at all.
    """
    counts = [collections.Counter[str | None]() for _ in states]
    trees = [_Part(state, text_of, count) for state, count in zip(states, counts)]
    total = sum(counts, collections.Counter[str | None]())
    repeated = [text for text, count in total.items() if text is not None and count > 1]
    known = {text: constants[text] for text in total if text is not None and text in constants}
    constant_ids = {id(constant) for equal_ones in known.values() for constant in equal_ones}

    def pattern(copies: list[Any]) -> tuple[int, ...]:
        numbers: dict[int, int] = {}
        return tuple(id(part) if id(part) in constant_ids else numbers.setdefault(id(part), len(numbers))
                     for one in copies for part in all_in(one))

    def candidates() -> Iterator[list[Any]]:
        yield _copied(trees, lambda *_: None, {})
        for choose in _choices(len(states), repeated) if repeated else ():
            yield _copied(trees, choose, {})
        # The constants stand in all the states, and then in each one alone.
        ranks = range(max(map(len, known.values()), default=0))
        for rank, only in itertools.product(ranks, [None, *range(len(states))]):
            yield _copied(trees, lambda part, _, state: part.text if only in (None, state) and part.text in known
                          else None, {text: ones[min(rank, len(ones) - 1)] for text, ones in known.items()})

    seen = {pattern(states)}
    for copies in candidates():
        if (found := pattern(copies)) not in seen:
            seen.add(found)
            yield copies
