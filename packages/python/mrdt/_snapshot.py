"""Notices that a function which should only look at a state, such as `show`, has changed it."""
import collections
import contextlib
import copy
import gc
import operator
import types
from typing import Any

from ._data import has_no_equality

_MOST_PARTS = 2000
_WITHOUT_PARTS = {int, str, float, bool, bytes, type(None)}
_NO_PART_OF_A_STATE = (type, types.ModuleType, types.FunctionType, types.BuiltinFunctionType, types.FrameType)
_CONTAINERS = (list, dict, set, collections.deque)


class Snapshot:
    """What each part of a state refers to. Unlike pickling, taking it runs none of the author's code."""

    def __init__(self, state: Any, ignores_attributes: bool = False) -> None:
        """An immutable object may fill a cache in an attribute, so then only its containers count."""
        self._state = state
        self._parts: dict[int, Any] = {}
        attributes, unvisited = set(), collections.deque([state])
        while unvisited and len(self._parts) < _MOST_PARTS:
            part = unvisited.popleft()
            kind = type(part)
            if kind in _WITHOUT_PARTS or id(part) in self._parts or issubclass(kind, _NO_PART_OF_A_STATE):
                continue
            self._parts[id(part)] = part
            if kind.__dictoffset__:  # Python makes this dict at its first use, which would look like a change
                with contextlib.suppress(AttributeError, TypeError):
                    attributes.add(id(object.__getattribute__(part, "__dict__")))
            unvisited += gc.get_referents(part)
        self._watched = [part for part in self._parts.values() if not ignores_attributes
                         or issubclass(type(part), _CONTAINERS) and id(part) not in attributes]
        self._referents = list(map(gc.get_referents, self._watched))

    def is_outdated(self) -> bool:
        return any(len(now) != len(then) or any(map(operator.is_not, now, then))
                   for now, then in zip(map(gc.get_referents, self._watched), self._referents))

    def copy_of_state(self) -> Any:
        """A marker such as `object()` stays itself."""
        return copy.deepcopy(self._state, {key: part for key, part in self._parts.items() if has_no_equality(type(part))
                                           and not getattr(part, "__dict__", getattr(part, "__slots__", None))})
