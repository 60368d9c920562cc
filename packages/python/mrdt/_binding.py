"""Reads a subject's functions, and names each mistake in it."""
import inspect
from dataclasses import dataclass
from typing import Any, Callable, Mapping

from ._data import as_argument
from ._domains import Domain, kind_of
from ._subject import Function, Immutable, Live, Operation, UsageError


def insist(condition: object, message: str) -> None:
    if not condition:
        raise UsageError(message)


class Call:
    """One of the author's functions. It gets those members of the context that it has parameters for."""

    def __init__(self, place: str, function: Any, domains: tuple[Domain, ...] = ()) -> None:
        insist(callable(function), f"{place} must be a function")
        insist(not inspect.iscoroutinefunction(function), f"{place} is async: wrap it in a function that runs it")
        self.place = place
        self.function: Function = function
        self.domains = domains
        try:
            self._signature: inspect.Signature | None = inspect.signature(function)
        except (TypeError, ValueError):
            self._signature = None  # some built-in functions have none
        parameters = self._signature.parameters.values() if self._signature else ()
        self._names = [parameter.name for parameter in parameters]

    def context_for(self, count: int, context: Mapping[str, Any]) -> dict[str, Any]:
        return {name: context[name] for name in self._names[count:] if name in context}

    def takes(self, count: int, *context: str) -> bool:
        try:
            if self._signature:
                self._signature.bind(*range(count), **self.context_for(count, dict.fromkeys(context)))
        except TypeError:
            return False
        return True

    def __call__(self, *args: Any, **context: Any) -> Any:
        return self.function(*args, **self.context_for(len(args), context))


def _calls(place: str, group: Mapping[str, Operation]) -> dict[str, Call]:
    insist(isinstance(group, Mapping), f"{place} must be a dictionary, by name")
    calls = {}
    for name, given in group.items():
        *domains, function = given if isinstance(given, (tuple, list)) and given else [given]
        insist(all(isinstance(domain, Domain) for domain in domains),
               f"{place}[{name!r}] must be a function, or domains such as mrdt.fresh and then a function")
        calls[name] = Call(f"{place}[{name!r}]", function, tuple(domains))
    return calls


@dataclass
class Seen:
    """What the search has seen of the functions, so that a reproduction can call them in the same way."""

    facts: set[str]
    tell: Callable[[str], object] = lambda fact: None

    def add(self, fact: str) -> None:
        if fact not in self.facts:
            self.facts.add(fact)
            self.tell(fact)


class Binding:
    def __init__(self, subject: Live[Any] | Immutable[Any]) -> None:
        insist(isinstance(subject, (Live, Immutable)), "the subject must be an mrdt.Live or an mrdt.Immutable")
        self.subject = subject
        self.is_live = isinstance(subject, Live)
        self.seen = Seen(set())
        self.updates = _calls("updates", subject.updates)
        self.queries = {"read": Call("read", subject.read)} if subject.read else {}
        self.queries |= _calls("queries", subject.queries)
        self.syncs = _calls("syncs", subject.syncs)
        self.merges = [Call("merge", subject.merge)] if subject.merge else list(self.syncs.values())
        self.upkeep = _calls("upkeep", subject.upkeep)
        self.has_base = not self.is_live and not all(merge.takes(2, "replica", "source") and not merge.takes(3)
                                                     for merge in self.merges)
        spec = subject.spec
        self.spec_name = spec if isinstance(spec, str) and spec != "none" else None
        self.rules = _calls("spec", {"read": spec} if callable(spec) else {} if isinstance(spec, str) else spec or {})
        self.allows = _calls("allows", subject.allows)
        self.has_own_spec = bool(self.rules or self.allows or subject.conflicts)
        self._check()

    def _check(self) -> None:
        subject = self.subject
        insist(self.updates, "the subject needs at least one of updates")
        insist(self.merges and not (subject.merge and subject.syncs), "give either merge or syncs")
        insist(not (subject.read and "read" in subject.queries), "read is also in queries")
        insist(not (self.spec_name and self.has_own_spec), "allows and conflicts cannot go with a built-in spec")
        insist(not (self.spec_name and subject.unordered), "leave out unordered: a built-in spec decides on order")
        if isinstance(subject, Live):
            insist(bool(subject.record) == bool(subject.receive), "record and receive need each other")
        else:
            insist(not callable(subject.initial), "initial is the first state itself, and not a function or a class")
        for merge in self.merges:
            insist(merge.takes(3 if self.has_base else 2, "replica", "source"),
                   f"{merge.place} must take " + ("(doc, source)" if self.is_live else "(base, ours, theirs), or all "
                                                  "ways to merge must take (ours, theirs)"))
        for upkeep in self.upkeep.values():
            insist(upkeep.takes(1, "replica"), f"{upkeep.place} must take (state) or (state, replica)")
        for verb in subject.answers:
            insist(verb in self.updates, f"answers lists {verb!r}, which is no update")
        for verb in [*self.rules, *self.allows, *subject.unordered]:
            insist(verb in self.queries or verb in subject.answers,
                   f"spec, allows or unordered names {verb!r}, which is no query and is not listed in answers")
        if not self.spec_name:
            for call in [*self.updates.values(), *self.queries.values()]:
                self._require_parameters(call, len(call.domains), "give a domain for each, as in (mrdt.fresh, add)")

    def _require_parameters(self, call: Call, count: int, advice: str) -> None:
        context = ("time", "replica") if call in self.updates.values() else ()
        insist(call.takes(1 + count, *context), f"{call.place} gets the state and {count} arguments: {advice}")

    def require_operations_of(self, spec: Mapping[str, Any]) -> None:
        """The operations of a built-in specification are the ones that run, so any other would go unchecked."""
        listed = f"{spec['name']} has {', '.join(spec['updates'] + spec['queries'])}"
        for group, calls in {"updates": self.updates, "queries": self.queries}.items():
            usages = [usage.split() for usage in spec[group]]
            for verb, *_ in usages:
                insist(verb in calls, f"{group}[{verb!r}] is missing: {listed}")
            for verb, call in calls.items():
                counts = [len(usage) - 1 for usage in usages if usage[0] == verb]
                insist(counts, f"{call.place} would never be called: {listed}")
                declared = len(call.domains) + [*map(kind_of, call.domains)].count("range_in")
                insist(declared in (0, counts[0]), f"{call.place} has the wrong domains: {listed}")
                self._require_parameters(call, len(call.domains) or counts[0], listed)
        insist(spec["queries"] or self.subject.answers, f"list the update that answers in answers: {listed}")

    def arguments_of(self, call: Call, op: list[Any]) -> tuple[Any, ...]:
        """What an operation's function gets after the state."""
        args = iter(as_argument(op[1:]))
        if not (self.spec_name and call.domains):
            return tuple(args)
        # A built-in specification has two arguments where `range_in` has one pair.
        kinds = map(kind_of, call.domains)
        return tuple((next(args), next(args)) if kind == "range_in" else next(args) for kind in kinds)

    def merge_via(self, via: str | None) -> Call:
        return self.syncs.get(via or "", self.merges[0])

    def declarations(self) -> dict[str, Any]:
        """The reply to `init`."""
        def listed(calls: dict[str, Call]) -> list[Any]:
            return [{"verb": verb, "args": [domain.json for domain in call.domains]} if call.domains else [verb]
                    for verb, call in calls.items()]

        subject = self.subject
        operations = {} if self.spec_name else {"updates": listed(self.updates), "queries": listed(self.queries)}
        return operations | {
            "unordered": list(subject.unordered), "specifies": self.has_own_spec, "base": self.has_base,
            "forks": self.is_live, "syncs": list(self.syncs), "upkeep": list(self.upkeep),
            "receives": bool(subject.receive), "settles": subject.settles, "invariant": bool(subject.invariant),
        }
