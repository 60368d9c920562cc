"""Whether an answer is the one that the author's specification gives."""
import collections
import collections.abc
import dataclasses
from typing import Any

from ._data import is_boolean, plain
from ._encoding import is_compared_by_fields


def _is_listing(value: Any) -> bool:
    return isinstance(value, collections.abc.Sequence) and not isinstance(value, (str, bytes, bytearray))


def _is_sorted(listing: Any) -> bool:
    """By `<`, or as its set is in plain JSON. Elements that have no order may come in any."""
    try:
        return list(listing) == sorted(listing) or plain(listing) == plain(set(listing))
    except TypeError:
        return True


def matches_in_any_order(given: Any, expected: Any) -> bool:
    unmatched = list(expected)
    for element in given:
        index = next((index for index, other in enumerate(unmatched) if matches(element, other)), None)
        if index is None:
            return False
        del unmatched[index]
    return not unmatched


def matches(given: Any, expected: Any) -> bool:
    """As `==`, but a list matches a tuple, a set matches the sorted list of its elements, and NaN matches NaN."""
    are_equal = given == expected
    if is_boolean(are_equal) and are_equal:
        return True
    both = given, expected
    if all(isinstance(one, collections.abc.Mapping) for one in both):
        if isinstance(given, collections.Counter):  # it has lost the keys that it counts 0 times
            return given == collections.Counter(expected)
        if all(isinstance(one, collections.OrderedDict) for one in both) and list(given) != list(expected):
            return False
        return len(given) == len(expected) and all(key in expected and matches(given[key], expected[key])
                                                   for key in given)
    if all(map(_is_listing, both)):
        return len(given) == len(expected) and all(map(matches, given, expected))
    if all(isinstance(one, collections.abc.Set) or _is_listing(one) and _is_sorted(one) for one in both):
        return matches_in_any_order(given, expected)
    if given.__class__ is expected.__class__ and is_compared_by_fields(given.__class__):
        return all(matches(getattr(given, field.name), getattr(expected, field.name))
                   for field in dataclasses.fields(given))
    return isinstance(given, float) and given != given and (expected != expected) is True
