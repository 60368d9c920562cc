"""Reads a subject's members, and names each mistake in them."""
import dataclasses
from typing import Any, Collection, Mapping

from ._calls import Call
from ._data import as_argument
from ._domains import Domain, ElementFinder, argument_from, domains_in, kind_of, query_of
from ._errors import insist
from ._exchanges import exchanges_of
from ._merges import THREE_STATES, takes_base
from ._subject import Immutable, Live


def _is_given(member: Any) -> bool:
    """A function may be falsy, as a callable object with a length can be."""
    return callable(member) or bool(member)


def _calls(place: str, group: Any, takes_domains: bool = False, may_yield: Collection[str] | bool = False,
           ) -> dict[str, Call]:
    insist(isinstance(group, Mapping) and all(isinstance(name, str) for name in group),
           f'{place} must be a dictionary, by name, as in {place}={{"name": function}}')
    calls = {}
    for name, given in group.items():
        *domains, function = given if isinstance(given, (tuple, list)) and given else [given]
        insist(takes_domains or not domains, f"{place}[{name!r}] must be just a function: it takes no domains")
        insist(all(isinstance(domain, Domain) for domain in domains),
               f"{place}[{name!r}] must be a function, or domains such as mrdt.fresh and then a function")
        yields = may_yield if isinstance(may_yield, bool) else name in may_yield
        calls[name] = Call(f"{place}[{name!r}]", function, tuple(domains), yields)
    return calls


def _verbs(member: str, given: Any) -> tuple[str, ...]:
    if isinstance(given, str) or given is None:
        return (given,) if given else ()
    insist(isinstance(given, Collection) and all(isinstance(verb, str) for verb in given)
           and not (isinstance(given, Mapping) and any(value is not True for value in given.values())),
           f'{member} must be a list of names, as in {member}=["take"]')
    return tuple(given)


def _exceptions(member: str, given: Any) -> tuple[type[BaseException], ...]:
    if isinstance(given, (tuple, list, set, frozenset)):
        return tuple(kind for one in given for kind in _exceptions(member, one))
    if hasattr(given, "__args__"):  # KeyError | IndexError
        return _exceptions(member, given.__args__)
    insist(given is None or isinstance(given, type) and issubclass(given, BaseException),
           f"{member} must be an exception class or a tuple of them, as in {member}=(KeyError, IndexError)"
           + (". A rule for when a merge must conflict is called conflicts" if member == "conflict" else ""))
    return (given,) if given else ()


class Binding:
    def __init__(self, subject: Live[Any] | Immutable[Any], prefers_base: bool = True) -> None:
        """`prefers_base` decides for a merge whose parameters fit two states as well as three."""
        insist(isinstance(subject, (Live, Immutable)), "the subject must be an mrdt.Live(...) or an "
               "mrdt.Immutable(...), with your functions as its members")
        self.subject = subject
        self.is_live = isinstance(subject, Live)
        self._refuse_hidden_members()
        self.answers, self.unordered = _verbs("answers", subject.answers), _verbs("unordered", subject.unordered)
        self.refusal = _exceptions("refusal", subject.refusal)
        self.conflict = _exceptions("conflict", subject.conflict)
        insist(subject.clock in (True, False, None), "clock must be True or False")
        clock = ("clock",) if subject.clock else ()
        self.contexts = {"apply": ("time", "replica", *clock), "merge": ("replica", "source", *clock),
                         "exchange": ("replica", *clock)}
        """What the function for each kind of request may ask for by name."""
        self.exchanges = exchanges_of(subject, self.contexts["exchange"])
        self.server = self._function("server") if self.exchanges else None
        self._read_operations()
        self._read_merges(prefers_base)
        self._read_rules()
        self.invariant = self._function("invariant", "state")
        self.show = self._function("show", "state")
        self.key = self._function("key", "state")
        self.create = self._function("create", "replica", may_take_nothing=True)
        self.fork = self._function("fork", "doc", "replica")
        self.record = self._function("record", "doc", "update", may_yield=True)
        self.receive = self._function("receive", *(("doc", "change") if self.is_live else ("state", "before", "after")))
        insist(subject.settles in (True, False, None), "settles must be True or False")
        if isinstance(subject, Live):
            insist(self.create, "create must be a function that takes (replica)")
            insist(bool(self.record) == bool(self.receive), "record and receive need each other")
        else:
            insist(not callable(subject.initial), "initial is the first state itself, and not a function or a class")

    def _refuse_hidden_members(self) -> None:
        for kind in type(self.subject).__mro__:
            for member in () if "__dataclass_fields__" in vars(kind) else dataclasses.fields(self.subject):
                insist(member.name not in vars(kind) or getattr(self.subject, member.name),
                       f"{kind.__name__}.{member.name} would never be used: pass it as {member.name}=...")

    def _function(self, member: str, *parameters: str, may_yield: bool = False,
                  may_take_nothing: bool = False) -> Call | None:
        given = getattr(self.subject, member, None)
        if not _is_given(given):
            return None
        insist(not (isinstance(given, type) and issubclass(given, BaseException)),
               f"{member} must be a function. Exception classes belong in refusal or conflict")
        call = Call(member, given, may_yield=may_yield)
        call.require(parameters, (), f"must take ({', '.join(parameters)})", may_take_nothing)
        return call

    def _read_operations(self) -> None:
        subject = self.subject
        self.updates = _calls("updates", subject.updates, takes_domains=True, may_yield=self.answers)
        self.queries = {"read": Call("read", subject.read, may_yield=True)} if _is_given(subject.read) else {}
        others = _calls("queries", subject.queries, takes_domains=True, may_yield=True)
        insist(not self.queries.keys() & others.keys(), "read is also in queries")
        self.queries |= others
        insist(self.updates, "the subject needs at least one of updates")
        for verb in self.answers:
            insist(verb in self.updates, f"answers lists {verb!r}, which is no update")
        self.domains = [inner for call in self.operations() for domain in call.domains for inner in domains_in(domain)]
        self.verbs_with_elements = {*self.unordered, *(query[0] for query in map(query_of, self.domains) if query)}

    def _read_merges(self, prefers_base: bool) -> None:
        subject = self.subject
        self.syncs = _calls("syncs", subject.syncs)
        insist(_is_given(subject.merge) != bool(self.syncs) or self.exchanges, "give either merge or syncs")
        insist(not isinstance(subject.merge, Mapping), "merge is one function: give several by name as syncs")
        self.merges = [] if self.exchanges else list(self.syncs.values()) or [Call("merge", subject.merge)]
        has_base = False if self.is_live or self.exchanges else takes_base(self.merges, self.contexts["merge"])
        self.base_is_uncertain = has_base is None
        self.has_base = prefers_base if has_base is None else has_base
        states = ("doc", "source") if self.is_live else THREE_STATES if self.has_base else THREE_STATES[1:]
        for merge in self.merges:
            merge.require(states, self.contexts["merge"],
                          "must take (doc, source). For a merge with a base, use mrdt.Immutable")
        self.upkeep = _calls("upkeep", subject.upkeep)
        """With the restarts."""
        for name, restart in _calls("restarts", subject.restarts).items():
            insist(name not in self.upkeep, f"{name!r} is both upkeep and a restart")
            self.upkeep[name] = restart
        for upkeep in self.upkeep.values():
            upkeep.require(["state"], ("replica",), "must take (state) or (state, replica)")
        context = dict.fromkeys(("replica", "source"))
        self._reads_replica = (any(merge.arranged(states, context)[1].keys() & context for merge in self.merges)
                               or any(upkeep.context_for(1, context) for upkeep in self.upkeep.values()))

    def _read_rules(self) -> None:
        spec = self.subject.spec
        insist(spec != "", "spec is an empty string: give the name of a specification, or leave it out")
        named = spec if isinstance(spec, str) else None
        self.rule_name = named.lower() if named and named.lower() in ("none", "keeps-edits") else None
        """The name of a specification that runs the subject's own operations."""
        self.spec_name = None if self.rule_name else named
        """The name of a built-in specification, which brings its operations."""
        insist(isinstance(spec, (str, Mapping)) or callable(spec) or spec in (None, False),
               'spec must be a built-in name, a function (events), or a dictionary such as {"read": rules.read}')
        rules = spec if isinstance(spec, Mapping) else {"read": spec} if callable(spec) else {}
        self.rules = _calls("spec", rules, may_yield=True)
        self.allows = _calls("allows", self.subject.allows)
        self.conflicts = self._function("conflicts", "events")
        self.has_own_spec = bool(self.rules or self.allows or self.conflicts)
        is_built_in = self.spec_name or self.rule_name == "keeps-edits"
        insist(not (is_built_in and self.has_own_spec), "allows and conflicts cannot go with a built-in spec")
        insist(not (self.spec_name and self.unordered), "leave out unordered: a built-in spec decides on order")
        for verb in [*self.rules, *self.allows, *self.unordered]:
            insist(verb in self.queries or verb in self.answers,
                   f"spec, allows or unordered names {verb!r}, which is no query and is not listed in answers")
        for call in self.operations() if not self.spec_name else ():
            self._require_parameters(call, len(call.domains), "give a domain for each, as in (mrdt.fresh, add)")
        for group, first in [(self.rules, ["events"]), (self.allows, ["events", "answer"])]:
            for verb, rule in group.items():
                count = len(self.operation(verb).domains)
                rule.require(first + [""] * count, (), f"must take ({', '.join(first + ['argument'] * count)})")

    def _require_parameters(self, call: Call, count: int, advice: str) -> None:
        context = self.contexts["apply"] if call in self.updates.values() else ()
        call.require(["state"] + [""] * count, context, f"gets the state and {count} arguments: {advice}")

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
        insist(spec["queries"] or self.answers, f"list the update that answers in answers: {listed}")

    def operations(self) -> list[Call]:
        return [*self.updates.values(), *self.queries.values()]

    def remarks(self) -> list[str]:
        """How those functions are called whose parameters may have been misread."""
        calls = [*self.operations(), *self.merges, *self.upkeep.values(), *self.rules.values(), *self.allows.values(),
                 *self.exchanges.values(), self.create, self.fork, self.record, self.receive, self.invariant,
                 self.conflicts]
        return [call.remark for call in calls if call and call.remark]

    def operation(self, verb: str) -> Call:
        call = self.updates.get(verb) or self.queries.get(verb)
        insist(call, f"the subject has no operation {verb!r}")
        assert call
        return call

    def arguments_of(self, call: Call, op: list[Any], find_element: ElementFinder) -> tuple[Any, ...]:
        """What an operation's function gets after the state."""
        if not call.domains:
            return tuple(map(as_argument, op[1:]))
        if not self.spec_name:
            return tuple(argument_from(domain, sent, find_element) for domain, sent in zip(call.domains, op[1:]))
        return tuple(argument_from(domain, sent, lambda _, chosen: as_argument(chosen))
                     for domain, sent in self.built_in_arguments(call, op))

    @staticmethod
    def built_in_arguments(call: Call, op: list[Any]) -> list[tuple[Domain, Any]]:
        """The JSON for each domain. A built-in specification has two arguments where `range_in` has one pair."""
        args = iter(op[1:])
        return [(domain, [next(args), next(args)] if kind_of(domain) == "range_in" else next(args))
                for domain in call.domains]

    def context_in(self, request: Mapping[str, Any]) -> dict[str, Any]:
        return {name: request[name] for name in self.contexts.get(request["do"], ())}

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
            "unordered": list(self.unordered), "specifies": self.has_own_spec, "base": self.has_base,
            "forks": self.is_live, "syncs": list(self.syncs), "upkeep": list(subject.upkeep),
            "receives": bool(self.receive), "settles": bool(subject.settles), "invariant": bool(self.invariant),
            "reads_replica": self._reads_replica, "derived_keys": not self.is_live and not self.key,
            "server": _is_given(subject.server), "clock": bool(subject.clock), "restarts": list(subject.restarts),
            "exchanges": [[name, direction] for name, (direction, _) in subject.exchanges.items()],
        }
