"""How an author describes the type under test."""
import difflib
from dataclasses import dataclass, field, fields
from typing import Any, Callable, Generic, Literal, Mapping, Self, Sequence, TypeVar

from ._domains import Domain
from ._errors import UsageError
from ._options import Options

State = TypeVar("State")
Function = Callable[..., Any]
Operation = Function | Sequence[Domain | Function]
"""A function of the state and the arguments, after a domain for each argument. A built-in specification needs none."""
Exceptions = type[BaseException] | tuple[type[BaseException], ...]


@dataclass(frozen=True)
class Event:
    """One update, as a specification sees it."""

    time: int
    replica: int
    verb: str
    args: tuple[Any, ...]
    value: Any
    """What the update answered, or None."""
    sees: frozenset[int]
    """The times of all the events that its replica had when it was made."""
    side: Literal["ours", "theirs", "both"] | None = None
    """Only for `conflicts`."""
    clock: int = 0
    """The wall clock that it got. It is its time, unless the subject has a `clock`."""


@dataclass(frozen=True, kw_only=True)
class Subject(Generic[State]):
    """An update may also have the parameters `time` and `replica`, a merge `replica` and `source`, and an exchange
    `replica`. With `clock=True`, each may have `clock` too."""

    updates: Mapping[str, Operation]
    read: Callable[[State], Any] | None = None
    """The query `read`. Answers are compared with `==`."""
    queries: Mapping[str, Operation] = field(default_factory=dict)
    merge: Function | None = None
    syncs: Mapping[str, Function] = field(default_factory=dict)
    """Several ways to merge, by name, in place of `merge`."""
    upkeep: Mapping[str, Function] = field(default_factory=dict)
    """Steps that must change no answer, such as saving and loading. Each may have a parameter `replica`."""
    answers: Sequence[str] = ()
    """The updates whose return value is an answer to check, such as `dequeue`."""
    unordered: Sequence[str] = ()
    """The operations that answer with a list in no particular order."""
    spec: str | Function | Mapping[str, Function] | None = None
    """A built-in specification, a rule for `read`, or a rule for each verb. A rule gets the events and the arguments,
    and gives the right answer. Without any, replicas must only agree."""
    allows: Mapping[str, Callable[..., bool | str]] = field(default_factory=dict)
    """For a verb with several right answers. It gets the events, the answer and the arguments, and gives True, or else
    False or a reason."""
    conflicts: Callable[[list[Event]], bool | None] | None = None
    """Whether a merge of these events must conflict. None allows both."""
    invariant: Callable[[State], bool | str | None] | None = None
    """Returns False or a reason, or raises, if the state is broken."""
    refusal: Exceptions = ()
    """What an update raises if it is not allowed in that state. Any other exception is a failure."""
    conflict: Exceptions = ()
    """What a merge or an exchange raises to report a conflict."""
    settles: bool = False
    """A merge may make changes of its own, so replicas sync back and forth before they are compared."""
    show: Callable[[State], str] | None = None
    """The state as text, for reports."""
    server: bool | Callable[[], Any] = False
    """Makes the one server, of which the replicas are then clients. True puts an immutable `merge` behind a server."""
    exchanges: Mapping[str, tuple[Literal["up", "down", "both"], Function]] = field(default_factory=dict)
    """In place of a merge. Each takes `(client, server)`, and changes both, or if they are immutable returns both.
    After "up" the server has all of the client's updates, and after "down" the client has all of the server's."""
    clock: bool = False
    """Updates, merges and exchanges get a `clock` that may tie, lag, run ahead and go back."""
    restarts: Mapping[str, Function] = field(default_factory=dict)
    """Like upkeep, but they may change which later update wins."""

    def __new__(cls, *_: Any, **members: Any) -> Self:
        known = [member.name for member in fields(cls)]
        # A subclass may have a constructor with other parameters.
        for name in members if cls in (Immutable, Live) else ():
            if name not in known:
                raise UsageError(f"mrdt.{cls.__name__} has no member {name!r}{_advice_on(name, known)}")
        return super().__new__(cls)


@dataclass(frozen=True, kw_only=True)
class Immutable(Subject[State]):
    """States that never change: each function returns a new one.

    `merge` takes `(base, ours, theirs)` or `(ours, theirs)`. An update in `answers` returns `(state, answer)`.
    """

    initial: State
    receive: Callable[[State, State, State], State] | None = None
    """`(state, before, after)`: takes in the change of one update. Changes arrive in any order, and again."""
    key: Callable[[State], str] | None = None
    """Equal only for states that behave alike. States of plain data need none."""


@dataclass(frozen=True, kw_only=True)
class Live(Subject[State]):
    """Objects that are changed in place. The same calls must always give the same object.

    `merge(doc, source)` brings the changes of `source` into `doc`. If upkeep returns an object, that replaces `doc`.
    """

    create: Callable[[int], State] | Callable[[], State]
    """An empty object. Take its identity from the replica, which is 0, 1, 2 and so on, and never from chance.
    If it needs no identity, the function may have no parameter."""
    fork: Callable[[State, int], State] | None = None
    """Gives the object of a new replica. By default, a created one takes the first way to sync."""
    record: Callable[[State, Callable[[], Any]], Any] | None = None
    """Calls the update that it gets, and gives the change that this made."""
    receive: Callable[[State, Any], Any] | None = None
    """Takes in one recorded change. Changes arrive in any order, and again."""


def _advice_on(name: str, known: list[str]) -> str:
    if name in Options.__annotations__:
        return f". That is an option: write mrdt.check(subject, {name}=...)"
    for kind in (Immutable, Live):
        if name in [member.name for member in fields(kind)]:
            return f". That is a member of mrdt.{kind.__name__}"
    similar = difflib.get_close_matches(name, known, 1)
    return f"; did you mean {similar[0]!r}?" if similar else f". It has {', '.join(known)}"
