"""What the two kinds of subject have in common: how states are made, and what a reply says of one."""
from abc import ABC, abstractmethod
from typing import Any, Callable

from ._binding import Binding, Call
from ._data import plain
from ._subject import UsageError

Reply = dict[str, Any]
Made = tuple[Any, Reply]
"""A new state, and what the reply says of it."""
Action = Callable[[Any], Any]

NEEDS_PLAIN = "some answer is no JSON value"


def error_text(error: BaseException) -> str:
    return str(plain(f"{type(error).__name__}: {error}"))


def answer_from(value: Any, origin: str) -> Any:
    try:
        return plain(value)
    except TypeError as error:
        raise UsageError(f"the answer of {origin} cannot be compared: {error}") from None


class States(ABC):
    def __init__(self, binding: Binding) -> None:
        self.binding = binding

    @abstractmethod
    def init(self) -> Made: ...

    @abstractmethod
    def apply(self, state: Any, verb: str, update: Action) -> Made: ...

    @abstractmethod
    def merge(self, merge: Call, states: list[Any], replica: int | None, source: int | None) -> Made:
        """`states` has the base if there is one, ours and theirs."""

    @abstractmethod
    def upkeep(self, state: Any, name: str, replica: int) -> Made: ...

    @abstractmethod
    def receive(self, state: Any, before: Any, after: Any) -> Made: ...

    @abstractmethod
    def query(self, state: Any, op: list[Any], ask: Action) -> Any: ...

    def answer_of(self, value: Any, verb: str) -> Any:
        answer = answer_from(value, verb)
        if answer != value:
            self.binding.seen.add(NEEDS_PLAIN)
        return answer

    def described(self, state: Any) -> Reply:
        subject = self.binding.subject
        reply: Reply = {}
        try:
            verdict = subject.invariant(state) if subject.invariant else None
            if verdict is not None and verdict is not True:
                reply["broken"] = "invariant returned False" if verdict is False else plain(str(verdict))
        except Exception as error:
            reply["broken"] = error_text(error)
        try:
            if subject.show:
                reply["show"] = plain(str(subject.show(state)))
        except Exception as error:
            reply["show"] = f"show raised {error_text(error)}"
        return reply
