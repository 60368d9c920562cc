"""Calls the author's functions as their parameters ask."""
import contextlib
import dis
import functools
import inspect
import sys
import traceback
import types
from typing import Any, Mapping, Sequence

from ._domains import Domain
from ._errors import UsageError, insist, pass_on_if_debugger_quits
from ._parameters import POSITIONAL, Arrangement, Roles, arrangement_of, named_roles
from ._subject import Function

_STARRED = {inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD}
_CONTEXT = ("time", "replica", "source", "clock")
# A function that takes one of these in the wrong place runs without an error, and gives wrong results.
_EASILY_MISPLACED = {"base", "before", "answer"}
_RUN_IT = "is async: wrap it in a function that runs it, as in lambda *args: asyncio.run(function(*args))"
_SPELL_IT_OUT = "Wrap it in a lambda that names each parameter, or give its wrapper @functools.wraps"


def _signature_of(function: Any) -> inspect.Signature | None:
    """That of the function itself. If it only passes its arguments on, that of the function which it wraps or mocks."""
    mock = sys.modules.get("unittest.mock")
    if mock and isinstance(function, mock.Mock):
        behind = [one for one in (function.side_effect, function._mock_wraps) if callable(one)]
        if behind and not isinstance(behind[0], type):
            return _signature_of(behind[0])
    signature = None
    for follows in (False, True):
        try:
            signature = inspect.signature(function, follow_wrapped=follows)
        except (TypeError, ValueError):
            continue  # some built-in functions have none
        if not _STARRED & {parameter.kind for parameter in signature.parameters.values()}:
            break
    return signature


def closure_of(function: types.FunctionType) -> dict[str, Any]:
    """The variables of enclosing functions that it uses, and that have a value."""
    variables = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or ()):
        with contextlib.suppress(ValueError):
            variables[name] = cell.cell_contents
    return variables


def _passes_on_unchanged(wrapper: Any) -> bool:
    """Whether its code has a call `(*args, **kwargs)`, with nothing before or after `args`."""
    steps, args = list(dis.get_instructions(wrapper)), wrapper.__code__.co_varnames[0]
    return any(step.argval == args and then.opname == "BUILD_MAP" for step, then in zip(steps, steps[1:]))


def _is_about_arguments(error: TypeError) -> bool:
    """Whether a call failed for its number or names of arguments, in the function or in a wrapper around it."""
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)][1:]
    return (type(error) is TypeError and all(frame.f_code.co_flags & inspect.CO_VARARGS for frame in frames)
            and any(words in str(error) for words in ("positional argument", "keyword argument", "-only argument",
                                                      "arguments, got", "argument, got", " given)")))


@functools.lru_cache(maxsize=256)
def _is_lazy(kind: Any) -> bool:
    return hasattr(kind, "__await__") or kind in (types.AsyncGeneratorType, types.GeneratorType)


class Call:
    """One of the author's functions. It gets those members of the context that it has parameters for."""

    def __init__(self, place: str, function: Any, domains: tuple[Domain, ...] = (), may_yield: bool = False) -> None:
        """`place` says where the subject has the function, as in `updates['add']`."""
        insist(callable(function), f"{place} must be a function, and is {function!r:.60}")
        insist(not inspect.iscoroutinefunction(function), f"{place} {_RUN_IT}")
        self.place = place
        self.function: Function = function
        self.domains = domains
        self._may_yield = may_yield
        self._signature = _signature_of(function)
        parameters = list(self._signature.parameters.values()) if self._signature else []
        self.positional = [parameter for parameter in parameters if parameter.kind in POSITIONAL]
        kinds = {parameter.kind for parameter in parameters}
        self.takes_any_number = not self._signature or inspect.Parameter.VAR_POSITIONAL in kinds
        # A partial's own keywords stay, and so does a default such as `time=time`, which only binds a module.
        # Such a parameter loses its name here, so that it asks for nothing.
        fixed = function.keywords if isinstance(function, functools.partial) else {}
        self._open = [parameter.replace(name="_") if parameter.name in fixed or inspect.ismodule(parameter.default)
                      or inspect.isroutine(parameter.default) else parameter
                      for parameter in parameters if parameter.kind not in _STARRED]
        self._context = [parameter.name for parameter in self._open if parameter.name in _CONTEXT]
        if inspect.Parameter.VAR_KEYWORD in kinds:
            # `**context` gets the members that the function's text names, since it may pass any other on.
            constants = getattr(getattr(inspect.unwrap(function), "__code__", None), "co_consts", ())
            self._context += [name for name in _CONTEXT if name in constants and name not in self._context]
        self._only_passes_on = _STARRED <= kinds
        self._arrangement: Arrangement | None = None
        self.remark: str | None = None
        """How the function is called, if its author may have meant something else."""

    def hidden(self) -> list["Call"]:
        """The functions that this one may stand for, if it is a wrapper `(*args, **kwargs)` that does not say so."""
        if not (self._only_passes_on and isinstance(self.function, types.FunctionType)):
            return []
        inner = closure_of(self.function).values()
        return [Call(self.place, one) for one in inner if inspect.isroutine(one) and one is not self.function
                and not inspect.iscoroutinefunction(one)]

    def context_for(self, count: int, context: Mapping[str, Any]) -> dict[str, Any]:
        """What the function gets by name, beside `count` arguments."""
        if not self._context:
            return {}
        filled = [parameter.name for parameter in self.positional[:count]]
        return {name: context[name] for name in self._context if name in context and name not in filled}

    def takes(self, count: int, *context: str, keywords: Sequence[str] = ()) -> bool:
        try:
            if self._signature:
                self._signature.bind(*range(count), **dict.fromkeys(keywords),
                                     **self.context_for(count, dict.fromkeys(context)))
        except TypeError:
            return False
        return True

    def _behind_wrappers(self) -> "Call":
        """The function whose parameters say what the arguments mean."""
        call, seen = self, [self.function]
        while (len(inner := call.hidden()) == 1 and inner[0].function not in seen and not call.positional
               and _passes_on_unchanged(call.function)):
            call = inner[0]
            seen.append(call.function)
        return call

    def _by_names(self, roles: Roles, context: tuple[str, ...]) -> Arrangement | None:
        """None if the function could not be called as its names ask."""
        inner = self._behind_wrappers()
        found = arrangement_of(inner._open, roles)
        return found if inner.takes(len(found.positional), *context, keywords=list(found.keywords)) else None

    def asks_for(self, role: str, roles: Roles, context: tuple[str, ...]) -> bool:
        """Whether the function would get this one of the roles because of a parameter's name."""
        named = named_roles(self._behind_wrappers()._open, roles)
        return roles.index(role) in named.values() and bool(self._by_names(roles, context))

    def require(self, roles: Roles, context: tuple[str, ...], usage: str, may_take_nothing: bool = False) -> None:
        """Settles where each role goes. `usage` completes the sentence that says which parameters are needed."""
        in_order = Arrangement(list(range(len(roles))), {})
        found = self._by_names(roles, context) or in_order
        if may_take_nothing and not self._by_names(roles, context) and self._behind_wrappers().takes(0):
            found = Arrangement([], {})
        count = len(found.positional)
        insist(self.takes(count, *context, keywords=list(found.keywords)), f"{self.place} {usage}")
        given = self.context_for(count, dict.fromkeys(context))
        for inner in self.hidden():
            optional = [name for name in inner.context_for(count, dict.fromkeys(context)) if name not in given]
            insist(not (optional and inner.takes(count)),
                   f"{self.place} hides a function that asks for {' and '.join(optional)}. {_SPELL_IT_OUT}.")
        self._arrangement = None if found == in_order else found
        self.remark = self._remark_on(found, roles, context, list(given))

    def _remark_on(self, found: Arrangement, roles: Roles, context: tuple[str, ...], given: list[str]) -> str | None:
        inner = self._behind_wrappers()
        places = dict(zip([parameter.name for parameter in inner.positional], found.positional)) | found.keywords
        remarks = []
        if any(not self.asks_for(role, roles, context) for role in _EASILY_MISPLACED.intersection(roles)):
            how = (", ".join(f"{roles[index] or 'an argument'} as `{name}`" for name, index in places.items())
                   if len(places) == len(roles) else f"({', '.join(role or 'argument' for role in roles)})")
            remarks.append(f"{self.place} was called with {how}.")
        return " ".join(remarks + [
            f"In {self.place}, `{parameter.name}` kept its default." for parameter in inner._open
            if parameter.name not in ["_", *places, *given] and parameter.default is not parameter.empty]) or None

    def arranged(self, args: Sequence[Any], context: Mapping[str, Any]) -> tuple[Sequence[Any], dict[str, Any]]:
        """The arguments and keywords of a call. `args` are in the order of their roles."""
        if not self._arrangement:
            return args, self.context_for(len(args), context)
        positional, keywords = self._arrangement
        return ([args[index] for index in positional],
                {name: args[index] for name, index in keywords.items()} | self.context_for(len(positional), context))

    def __call__(self, *args: Any, **context: Any) -> Any:
        positional, keywords = self.arranged(args, context)
        try:
            result = self.function(*positional, **keywords)
        except TypeError as error:
            if self.takes_any_number and _is_about_arguments(error):
                raise UsageError(f"{self.place} cannot take its {len(args)} arguments: {error}. "
                                 f"{_SPELL_IT_OUT}.") from None
            raise
        except Exception as error:
            pass_on_if_debugger_quits(error)
            raise
        if _is_lazy(result.__class__):
            if isinstance(result, types.CoroutineType):
                result.close()
            insist(isinstance(result, types.GeneratorType), f"{self.place} {_RUN_IT}")
            insist(self._may_yield, f"{self.place} gives a generator, whose code never runs: use return, not yield")
        return result
