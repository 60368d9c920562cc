"""The states of a subject whose functions return new states."""
import copy
import types
from typing import Any

from ._answers import Answers
from ._binding import Binding
from ._calls import Call
from ._data import NoLiteral, literal
from ._errors import UsageError, encodable, error_text, insist
from ._snapshot import Snapshot
from ._states import Action, Context, Made, States
from ._subject import Immutable

NEEDS_COPIES = "key, invariant or show changes the state that it gets"
NOT_PLAIN = "the first part of a state that is not plain data"


class ImmutableStates(States):
    def __init__(self, binding: Binding, answers: Answers, subject: Immutable[Any]) -> None:
        super().__init__(binding, answers)
        self.classes: set[type] = set()
        """Those that have occurred in states of plain data."""
        self._needs_copies = bool(answers.ledger.get(NEEDS_COPIES))
        self._initial = subject.initial
        self._initial_text = self.text_of(subject.initial, sorts_sets=True)
        self._untouched = None if self._initial_text is None else copy.deepcopy(subject.initial)

    def text_of(self, state: Any, sorts_sets: bool = False, is_state: bool = True) -> str | None:
        """All that a state of plain data holds, in its order and with its classes. None for any other state."""
        try:
            return literal(state, self._class_name, sorts_sets)
        except NoLiteral as obstacle:
            if is_state and str(obstacle):
                self.answers.ledger.claim(NOT_PLAIN, str(obstacle))
            return None

    def _class_name(self, value: Any) -> str:
        if not isinstance(value, type):
            raise NoLiteral("a function")  # it may hide state in its closure
        self.classes.add(value)
        return self.answers.catalogue.name_of(value)

    def init(self) -> Made:
        # If a function has changed the initial state by mistake, that must not show in later histories.
        if self._initial_text and self.text_of(self._initial, sorts_sets=True) != self._initial_text:
            self._initial = copy.deepcopy(self._untouched)
        return self._made(self._initial, "initial")

    def apply(self, state: Any, verb: str, update: Action) -> Made:
        result, origin = update(state), f"updates[{verb!r}]"
        if verb not in self.binding.answers:
            return self._made(result, origin)
        insist(isinstance(result, tuple) and len(result) == 2, f"{origin} must return (state, answer)")
        made, reply = self._made(result[0], origin)
        return made, reply | {"value": self.answers.sent(result[1], verb)}

    def merge(self, merge: Call, states: list[Any], context: Context) -> Made:
        return self._made(merge(*states, **context), merge.place)

    def server(self) -> Made:
        assert self.binding.server
        state = self.binding.server()
        return state, {"show": self.text_of(state)}

    def exchange(self, exchange: Call, client: Any, server: Any, context: Context) -> tuple[Made, Any]:
        result = exchange(client, server, **context)
        insist(isinstance(result, tuple) and len(result) == 2,
               f"{exchange.place} must return (client, server). For objects that change in place, use mrdt.Live.")
        made, reply = self._made(result[0], exchange.place)
        return (made, reply | {"show_server": self.text_of(result[1])}), result[1]

    def upkeep(self, state: Any, name: str, replica: int) -> Made:
        return self._made(self.binding.upkeep[name](state, replica=replica), self.binding.upkeep[name].place)

    def receive(self, state: Any, before: Any, after: Any) -> Made:
        assert self.binding.receive
        return self._made(self.binding.receive(state, before, after), "receive")

    def query(self, state: Any, op: list[Any], ask: Action) -> Any:
        return self.answers.sent(ask(state), op[0])

    def _made(self, state: Any, origin: str) -> Made:
        insist(state is not None or self._initial is None,
               f"{origin} must return the new state. For objects that change in place, use mrdt.Live.")
        if isinstance(state, (types.GeneratorType, map, filter, zip)):
            raise UsageError(f"{origin} gives an iterator, which can be read only once: make it a tuple")
        text = self.text_of(state)
        binding = self.binding
        if not (binding.key or binding.invariant or binding.show):
            return state, {"key": self._key_of(state, text), "show": text}
        snapshot = Snapshot(state, ignores_attributes=True)
        for_key, for_others = [self._copy(snapshot) for _ in range(2)] if self._needs_copies else [state, state]
        reply = {"key": self._key_of(for_key, text), "show": text} | self.described(for_others)
        if snapshot.is_outdated():  # older states may share the part that has changed, so the search must start again
            self.answers.ledger.claim(NEEDS_COPIES)
            raise UsageError(f"{NEEDS_COPIES}: write sorted(state) for state.sort(), for example")
        return state, reply

    @staticmethod
    def _copy(snapshot: Snapshot) -> Any:
        try:
            return snapshot.copy_of_state()
        except Exception as error:
            raise UsageError(f"{NEEDS_COPIES}, and that cannot be copied: {error_text(error)}") from None

    def _key_of(self, state: Any, text: str | None) -> str | None:
        if not self.binding.key:
            # One NaN equals itself inside a list or a set, and no other NaN.
            return None if text is None or "float('nan')" in text else encodable(text)
        try:
            key = self.binding.key(state)
        except UsageError:
            raise
        except Exception as error:
            raise UsageError(f"key must return a string for every state, and raised {error_text(error)}") from None
        insist(isinstance(key, str), "key must return a string, as in key=repr")
        return ascii(str.__str__(key))
