"""What the two kinds of subject have in common: how states are made, and what a reply says of one."""
from abc import ABC, abstractmethod
from typing import Any, Callable

from ._answers import Answers
from ._binding import Binding
from ._calls import Call
from ._data import is_boolean
from ._errors import Abandoned, UsageError, encodable, error_text

Reply = dict[str, Any]
Made = tuple[Any, Reply]
"""A new state, and what the reply says of it."""
Action = Callable[[Any], Any]
Context = dict[str, Any]
"""What a function may ask for by name."""


def reason_against(verdict: Any, place: str) -> str | None:
    """Reads what an invariant or a rule of `allows` returned. None means that all is well."""
    if is_boolean(verdict):
        return None if verdict else f"{place} returned False"
    if isinstance(verdict, BaseException):
        return error_text(verdict)
    if isinstance(verdict, str) and verdict:
        return encodable(verdict)
    raise UsageError(f"{place} must return a bool or a reason, and returned {verdict!r:.60}. Return True if all is "
                     "well, and otherwise False or a sentence, as in: return bool(condition) or 'what is wrong'")


class States(ABC):
    def __init__(self, binding: Binding, answers: Answers) -> None:
        self.binding = binding
        self.answers = answers
        self._none_means_sound = False
        self._passing_verdicts: set[bool | None] = set()

    @abstractmethod
    def init(self) -> Made: ...

    @abstractmethod
    def apply(self, state: Any, verb: str, update: Action) -> Made: ...

    @abstractmethod
    def merge(self, merge: Call, states: list[Any], context: Context) -> Made:
        """`states` has the base if there is one, ours and theirs."""

    @abstractmethod
    def server(self) -> Made: ...

    @abstractmethod
    def exchange(self, exchange: Call, client: Any, server: Any, context: Context) -> tuple[Made, Any]:
        """Gives the client's next state, and the server's."""

    @abstractmethod
    def upkeep(self, state: Any, name: str, replica: int) -> Made: ...

    @abstractmethod
    def receive(self, state: Any, before: Any, after: Any) -> Made: ...

    @abstractmethod
    def query(self, state: Any, op: list[Any], ask: Action) -> Any: ...

    def _note_passing(self, verdict: bool | None) -> None:
        self._passing_verdicts.add(verdict)
        if self.answers.ledger.claim("how the invariant passes", str(verdict)) != str(verdict):
            self.answers.ledger.note("The invariant returned True for some states and None for others. Both mean that "
                                     "all is well: return False for a broken state.")

    def described(self, state: Any) -> Reply:
        invariant, show = self.binding.invariant, self.binding.show
        reply: Reply = {}
        try:
            verdict = invariant(state) if invariant else None
        except (UsageError, Abandoned):
            raise
        except BaseException as error:  # pytest.fail raises no Exception
            verdict = error
        if invariant and (verdict is None or verdict is True) and verdict not in self._passing_verdicts:
            self._note_passing(verdict)
        self._none_means_sound |= verdict is None
        if self._none_means_sound and isinstance(verdict, (list, tuple, set, frozenset, dict)) and verdict:
            verdict = str(verdict)  # as from `return problems or None`
        if verdict is not None and (reason := reason_against(verdict, "invariant")):
            reply["broken"] = reason
        try:
            if show:
                reply["show"] = encodable(str(show(state)))
        except UsageError:
            raise
        except Exception as error:
            reply["show"] = f"show raised {error_text(error)}"
        return reply
