"""The closure engine reuses a call's result for all states with the same keys, and a derived key leaves out identity.
This finds the calls whose result depends on identity, as with `ours is base`, by repeating them on equal copies."""
import dataclasses
import dis
import functools
import inspect
import itertools
import sys
from types import CodeType, FrameType
from typing import Any, Callable

from ._binding import Binding
from ._calls import closure_of
from ._data import has_no_equality
from ._domains import listed_values
from ._immutable import ImmutableStates
from ._sharing import other_sharings, parts_of, repeats_a_mutable
from ._states import Made

# Compiled code runs unseen, so some calls are repeated although they were not seen to ask for identity.
_FIRST_CALLS_REPEATED = 100
_LATER_ONE_IN = 64
_MOST_OBJECTS_VISITED = 5_000
_ASKS_FOR_IDENTITY = {"id", "is_", "is_not", "getrefcount"}
_MODULES_WITHOUT_IDENTITY = {"builtins", "math", "sys", "itertools", "zlib", "_abc", "_bisect", "_collections",
                             "_functools", "_heapq", "_json", "_operator", "re"}


@functools.lru_cache(maxsize=4096)
def _code_asks_for_identity(code: CodeType) -> bool:
    """`is None` tells nothing that a key leaves out, and neither does the `==` that a dataclass is given."""
    if code.co_filename == "<string>" and code.co_name == "__eq__":
        return False
    for before, step in itertools.pairwise(dis.get_instructions(code)):
        is_after_singleton = before.opname == "LOAD_CONST" and isinstance(before.argval, bool | None)
        if step.opname == "IS_OP" and (step.is_jump_target or not is_after_singleton):
            return True
        if step.opname == "LOAD_GLOBAL" and step.argval == "id":  # an attribute of this name is no sign
            return True
    return bool((_ASKS_FOR_IDENTITY - {"id"}) & set(code.co_names))


def _native_asks_for_identity(function: Any) -> bool:
    owner = function.__self__
    module = function.__module__ or (owner if isinstance(owner, type) else type(owner)).__module__
    is_method_of_data = isinstance(owner, (dict, tuple, type))
    return function.__name__ in _ASKS_FOR_IDENTITY or not (module in _MODULES_WITHOUT_IDENTITY or is_method_of_data)


class _Watch:
    """Sees whether any code that runs inside a function could tell an object from an equal one."""

    def __init__(self) -> None:
        self.has_seen_identity = False

    def around(self, function: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(function, updated=())
        def watched(*args: Any, **context: Any) -> Any:
            if self.has_seen_identity or sys.getprofile():
                self.has_seen_identity = True
                return function(*args, **context)
            sys.setprofile(self._see)
            try:
                return function(*args, **context)
            finally:
                sys.setprofile(None)

        return watched

    def _see(self, frame: FrameType, event: str, argument: Any) -> None:
        if (_code_asks_for_identity(frame.f_code) if event == "call"
                else event == "c_call" and _native_asks_for_identity(argument)):
            self.has_seen_identity = True
            sys.setprofile(None)


def _names_and_constants(code: CodeType) -> tuple[list[str], list[Any]]:
    names, constants = list(code.co_names), [one for one in code.co_consts if not isinstance(one, CodeType)]
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            more_names, more_constants = _names_and_constants(inner)
            names, constants = names + more_names, constants + more_constants
    return names, constants


def _referred_to_by(value: Any) -> list[Any]:
    if inspect.isfunction(value):
        names, constants = _names_and_constants(value.__code__)
        variables = [value.__globals__[name] for name in names if name in value.__globals__]
        variables += closure_of(value).values()
        attributes = [vars(one)[name] for one in filter(inspect.ismodule, variables) for name in names
                      if name in vars(one)]
        defaults = [*(value.__defaults__ or ()), *(value.__kwdefaults__ or {}).values()]
        return [*variables, *attributes, *defaults, *constants]
    if isinstance(value, functools.partial):
        return [value.func, *value.args, *value.keywords.values()]
    if isinstance(value, (staticmethod, classmethod)) or inspect.ismethod(value):
        return [value.__func__, getattr(value, "__self__", None)]
    if inspect.ismodule(value) or type(value).__module__ == "builtins" and not isinstance(value, type):
        return parts_of(value)
    return [*parts_of(value), type(value), *(part for name, part in getattr(value, "__dict__", {}).items()
                                             if not name.startswith("__") or inspect.isfunction(part))]


class IdentityCheck:
    def __init__(self, binding: Binding, states: ImmutableStates) -> None:
        self._binding = binding
        self._states = states
        self._calls = [*binding.operations(), *binding.merges, *binding.upkeep.values(),
                       *filter(None, [binding.invariant])]
        self._watch = _Watch()
        self._watched = [self._watch.around(call.function) for call in self._calls]
        self._count = 0
        self._reason: str | None = None
        # `deepcopy` keeps two references to one list, so a change of the copy shows in both. That matters only if
        # some state does hold a list twice.
        self._reason_if_repeated: str | None = None
        self._has_repeated_a_mutable = False

    @functools.cached_property
    def _constants(self) -> dict[str, list[Any]]:
        """The data that the author's functions can name, such as the initial state or a sentinel, by its text."""
        found = [getattr(self._binding.subject, "initial"), *(call.function for call in self._calls),
                 *(value for domain in self._binding.domains for value in listed_values(domain))]
        visited = set(map(id, found))
        constants: dict[str, list[Any]] = {}
        for value in itertools.islice(found, _MOST_OBJECTS_VISITED):
            if (text := self._states.text_of(value, is_state=False)) is not None:
                constants.setdefault(text, []).append(value)
            for other in _referred_to_by(value):
                if id(other) not in visited:
                    visited.add(id(other))
                    found.append(other)
        return constants

    def checked(self, request: dict[str, Any], inputs: list[Any], run: Callable[[list[Any]], Made]) -> Made:
        """The outcome of `run` on the inputs. Its reply has "no_key" if equal inputs can give another."""
        self._count += 1
        state, reply = made = run(inputs) if self._reason else self._run_watched(inputs, run)
        if not self._reason and "error" not in reply and reply.get("key", "") is not None:
            self._has_repeated_a_mutable |= any(map(repeats_a_mutable, [state, *inputs[:self._count == 1]]))
            is_sampled = self._count <= _FIRST_CALLS_REPEATED or self._count % _LATER_ONE_IN == 0
            if self._watch.has_seen_identity or is_sampled or self._reason_if_repeated and len(inputs) > 1:
                self._repeat(request.get("op", ["merge"])[0], inputs, run, self._summary(made))
            if self._has_repeated_a_mutable:
                self._reason = self._reason or self._reason_if_repeated
        return state, (reply | {"no_key": self._reason} if self._reason else reply)

    def _run_watched(self, inputs: list[Any], run: Callable[[list[Any]], Made]) -> Made:
        # A dataclass without `==` is compared, and hashed, by identity.
        self._watch.has_seen_identity = any(dataclasses.is_dataclass(kind) and has_no_equality(kind)
                                            for kind in self._states.classes)
        functions = [call.function for call in self._calls]
        try:
            for call, watched in zip(self._calls, self._watched):
                call.function = watched
            return run(inputs)
        finally:
            for call, function in zip(self._calls, functions):
                call.function = function

    def _summary(self, made: Made) -> tuple[Any, ...]:
        """A copy of a set may have another order, so that is left out."""
        state, reply = made
        return (self._states.text_of(state, sorts_sets=True), reply.get("value"),
                *(member in reply for member in ("refused", "conflict", "broken", "error")))

    def _repeat(self, name: str, inputs: list[Any], run: Callable[[list[Any]], Made], summary: tuple[Any, ...]) -> None:
        if any(self._states.text_of(state) is None for state in inputs):
            return
        for copies in other_sharings(inputs, self._constants, self._states.text_of):
            is_hypothetical = any(map(repeats_a_mutable, copies))
            made = run(copies)
            if self._summary(made) != summary:
                reason = f"{name} gives different results for equal states, so it depends on their identity"
                if not is_hypothetical:
                    self._reason = reason
                    return
                self._reason_if_repeated = reason
            elif not is_hypothetical and summary[0] is not None:
                self._has_repeated_a_mutable |= repeats_a_mutable(made[0])
