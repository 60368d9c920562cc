"""The states of a subject whose functions return new states."""
import copy
from typing import Any

from ._binding import Binding, Call, insist
from ._data import NoLiteral, literal, plain
from ._states import Action, Made, States
from ._subject import Immutable


def _class_name(value: Any) -> str:
    if not isinstance(value, type):
        raise NoLiteral  # a function may hide state in its closure
    return value.__name__


def _text_of(state: Any) -> str | None:
    try:
        return literal(state, _class_name)
    except (NoLiteral, RecursionError):
        return None


class ImmutableStates(States):
    def __init__(self, binding: Binding, subject: Immutable[Any]) -> None:
        super().__init__(binding)
        self.subject = subject

    def init(self) -> Made:
        # If a function changes the initial state by mistake, that must not show in later histories.
        initial = self.subject.initial
        return self._made(initial if _text_of(initial) is None else copy.deepcopy(initial), "initial")

    def apply(self, state: Any, verb: str, update: Action) -> Made:
        result, origin = update(state), f"updates[{verb!r}]"
        if verb not in self.subject.answers:
            return self._made(result, origin)
        insist(isinstance(result, tuple) and len(result) == 2, f"{origin} must return (state, answer)")
        made, reply = self._made(result[0], origin)
        return made, reply | {"value": self.answer_of(result[1], verb)}

    def merge(self, merge: Call, states: list[Any], replica: int | None, source: int | None) -> Made:
        return self._made(merge(*states, replica=replica, source=source), merge.place)

    def upkeep(self, state: Any, name: str, replica: int) -> Made:
        return self._made(self.binding.upkeep[name](state, replica=replica), f"upkeep[{name!r}]")

    def receive(self, state: Any, before: Any, after: Any) -> Made:
        assert self.subject.receive
        return self._made(self.subject.receive(state, before, after), "receive")

    def query(self, state: Any, op: list[Any], ask: Action) -> Any:
        return self.answer_of(ask(state), op[0])

    def _made(self, state: Any, origin: str) -> Made:
        insist(state is not None or self.subject.initial is None,
               f"{origin} must return the new state. For objects that change in place, use mrdt.Live.")
        text = _text_of(state)
        key = self.subject.key(state) if self.subject.key else text
        insist(not self.subject.key or isinstance(key, str), "key must return a string")
        return state, {"key": plain(key), "show": text} | self.described(state)
