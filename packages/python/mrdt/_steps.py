"""The requests of the command's reproduction, and its assertion, as lines that call only the author's functions."""
import copy
from typing import Any, Mapping

from ._answers import NEEDS_PLAIN
from ._calls import Call
from ._data import NoLiteral, plain
from ._encoding import HAS_ITERATORS, LACKS_EQUALITY
from ._fact import assertion_of_fact, is_spelled_alike
from ._live import replaces_object
from ._session import Report, Session
from ._sources import Sources

Request = dict[str, Any]


def _branch_name(replica: int | None) -> str:
    return "base" if replica is None else chr(ord("a") + replica) if replica < 26 else f"r{replica}_"


class Steps:
    """Raises `NoLiteral` if the lines need something that `sources` cannot give."""

    def __init__(self, session: Session, report: Report, sources: Sources, stands_alone: bool) -> None:
        """Lines that do not stand alone take the functions from a variable `subject`."""
        self.lines: list[str] = []
        self.failing_from = 0
        """The index of the assertion's line, or of the first line of the step that crashes."""
        self._binding, self._answers, self._ledger = session.binding, session.answers, session.ledger
        self._sources = sources
        self._stands_alone = stands_alone
        reproduction, self._failure = report["reproduction"], report["failure"]
        # A built-in specification tells 0 from False, and `==` does not.
        self._compares_text = bool(self._binding.spec_name and self._failure["actual"] is not None
                                   and self._failure["actual"] == self._failure["expected"])
        self._compares_plainly = (self._compares_text
                                  or any(map(self._ledger.get, (NEEDS_PLAIN, LACKS_EQUALITY, HAS_ITERATORS))))
        self._names: dict[int, str] = {}
        self._replicas: dict[int, int] = {}
        self._runs = 0
        assertion, requests = reproduction["assertion"] or {}, reproduction["requests"]
        self._fact = assertion.get("fact")
        if self._fact:
            sent, verb = self._failure["actual"], requests[assertion["request"]]["op"][0]
            # Otherwise the test can only assert that the answer is not this one.
            self._fact = is_spelled_alike(sent, self._answers.rebuilt(sent, verb)) and self._fact
            self._compares_plainly |= bool(self._fact)
        for index, request in enumerate(requests):
            self.failing_from = len(self.lines)
            is_kept = index in (assertion.get("request"), assertion.get("same_as"))
            self._add(request, assertion["member"] if is_kept else None,
                      "other" if index == assertion.get("same_as") else "result")
        if assertion:
            self.failing_from = len(self.lines)
            self.lines.append(self._assertion(assertion, requests[assertion["request"]]))

    def _add(self, request: Request, member: str | None, into: str) -> None:
        """If the test asserts on a `member` of this request's reply, that goes `into` a variable."""
        binding, first = self._binding, len(self.lines)
        answer = into if member == "value" else None
        if request["do"] == "query":
            call = self._operation(binding.queries, request)
            is_lazy = self._ledger.get(HAS_ITERATORS)
            self.lines.append(f"{answer} = {self._snapshot(call)}" if answer
                              else self._snapshot(call) if is_lazy else call)
        else:
            self._change(request, answer)
        if member == "broken":
            self.lines += ["try:", f"    {into} = {self._member(binding.invariant, self._names[request['id']])}",
                           "except Exception as error:", f"    {into} = error"]
        elif member in ("conflict", "refused"):
            name = "conflict" if member == "conflict" else "refusal"
            classes = getattr(binding, name)
            expected = (self._sources.expression(classes[0] if len(classes) == 1 else classes) if self._stands_alone
                        else f"subject.{name}")
            attempt = ["    " + line for line in self.lines[first:]]
            self.lines[first:] = [f"{into} = False", "try:", *attempt, f"except {expected}:", f"    {into} = True"]

    def _assertion(self, assertion: dict[str, Any], request: Request) -> str:
        if assertion["member"] == "broken":
            return "self.assertTrue(result is None or result == True, result)"
        if self._fact:
            return assertion_of_fact(self._fact, self._failure["message"], self._sources)
        other = "other"
        if "same_as" not in assertion:
            value = assertion.get("equals", assertion.get("differs_from"))
            if assertion["member"] == "value":
                value = self._answers.rebuilt(value, request["op"][0])
            other = self._sources.expression(plain(value) if self._compares_plainly else value)
        # Order counts in a string, and the elements of a mapping would be only its keys.
        actual = self._failure["actual"]
        is_unordered = (assertion.get("unordered") and isinstance(actual, list) and (
            self._compares_plainly or not isinstance(self._answers.rebuilt(actual, request["op"][0]), Mapping)))
        differs = "differs_from" in assertion
        if self._compares_text or differs and is_unordered:
            form = "sorted(map(repr, {}))" if is_unordered else "repr({})"
            return f"self.assert{'Not' * differs}Equal({form.format('result')}, {form.format(other)})"
        return f"self.assert{'Not' if differs else 'Count' if is_unordered else ''}Equal(result, {other})"

    def _use(self, call: Call, name: str) -> str:
        if self._stands_alone:
            try:
                return self._sources.named(call.function, name or call.place)
            except NoLiteral as lacking:
                raise NoLiteral(f"{call.place} needs {lacking}" if str(lacking) else call.place) from None
        group = getattr(self._binding.subject, call.place.partition("[")[0])
        return f"subject.{call.place}" + "[-1]" * (call.place.endswith("]") and not callable(group[name]))

    def _snapshot(self, answer: str) -> str:
        """A live object may change an answer that it has given."""
        if self._compares_plainly:
            return f"{self._sources.copied(plain)}({answer})"
        return f"{self._sources.expression(copy.deepcopy)}({answer})" if self._binding.is_live else answer

    def _call(self, call: Call | None, name: str, args: list[str], **context: Any) -> str:
        assert call
        positional, keywords = call.arranged(args, context)
        listed = [*positional, *(f"{key}={value}" for key, value in keywords.items())]
        return f"{self._use(call, name)}({', '.join(listed)})"

    def _member(self, call: Call | None, *args: object) -> str:
        return self._call(call, "", list(map(str, args)))

    def _operation(self, calls: dict[str, Call], request: Request) -> str:
        op = request["op"]
        args = self._binding.arguments_of(calls[op[0]], op,
                                          lambda query, sent: self._answers.rebuilt_element(sent, query[0]))
        context = self._binding.context_in(request)
        return self._call(calls[op[0]], op[0], [self._names[request["from"]], *map(self._sources.expression, args)],
                          **context)

    def _merge(self, names: list[str], request: Request) -> str:
        via = request.get("via")
        merge, name = self._binding.merge_via(via), via or [*self._binding.syncs, "merge"][0]
        return self._call(merge, name, names, **self._binding.context_in(request))

    def _upkeep(self, request: Request) -> str:
        name = request["op"][0]
        return self._call(self._binding.upkeep[name], name, [self._names[request["from"]]], replica=request["replica"])

    def _change(self, request: Request, answer: str | None) -> None:
        is_live = self._binding.is_live
        self._runs += request["do"] == "init"
        if request["do"] == "init" and self._runs > 1:
            self.lines += ["", "# A second history, which must end alike."]
        replica = self._replicas[request["id"]] = request.get("replica", 0)

        def named(stem: str, state: int) -> str:
            self._names[state] = f"{stem}{(self._runs if self._runs > 1 else '') if is_live else state}"
            return self._names[state]

        name = named("server" if request["do"] == "server" else _branch_name(replica), request["id"])
        if request["do"] == "server":
            self.lines.append(f"{name} = {self._member(self._binding.server)}")
        elif request["do"] == "exchange":
            call = self._call(self._binding.exchanges[request["via"]], request["via"],
                              [self._names[request["from"]], self._names[request["server"]]],
                              **self._binding.context_in(request))
            server = named("server", request["server_id"])
            self.lines.append(call if is_live else f"{name}, {server} = {call}")
        else:
            (self._change_live if is_live else self._change_immutable)(request, name, answer)

    def _change_immutable(self, request: Request, name: str, answer: str | None) -> None:
        def names(*roles: str) -> list[str]:
            return [self._names[request[role]] for role in roles if role in request]

        binding = self._binding
        match request["do"]:
            case "init":
                initial = getattr(binding.subject, "initial")
                state = self._sources.named(initial, "initial") if self._stands_alone else "subject.initial"
            case "apply":
                state = self._operation(binding.updates, request)
                name += f", {answer or '_'}" if request["op"][0] in binding.answers else ""
            case "merge":
                state = self._merge(names("base", "ours", "theirs"), request)
            case "upkeep":
                state = self._upkeep(request)
            case _:
                state = self._member(binding.receive, *names("from", "before", "after"))
        self.lines.append(f"{name} = {state}")
        if answer and self._snapshot(answer) != answer:
            self.lines.append(f"{answer} = {self._snapshot(answer)}")

    def _change_live(self, request: Request, name: str, answer: str | None) -> None:
        binding, replica = self._binding, request.get("replica", 0)
        match request["do"]:
            case "init" | "create":
                self.lines.append(f"{name} = {self._member(binding.create, replica)}")
            case "fork":
                old = self._names[request["parent"]] = self._names[request["from"]]
                source = self._replicas[request["parent"]] = self._replicas[request["from"]]
                as_merge = request | {"do": "merge", "source": source}
                self.lines += ([f"{name} = {self._member(binding.fork, old, replica)}"] if binding.fork else
                               [f"{name} = {self._member(binding.create, replica)}",
                                f"{self._merge([name, old], as_merge)}  # starts as a copy of {old}"])
            case "merge":
                self.lines.append(self._merge([name, self._names[request["theirs"]]], request))
            case "upkeep":
                replaces = bool(self._ledger.get(replaces_object(request["op"][0])))
                self.lines.append(f"{name} = " * replaces + self._upkeep(request))
            case "receive":
                self.lines.append(self._member(binding.receive, name, f"change{request['after']}"))
            case _:
                self._update_live(request, name, answer)

    def _update_live(self, request: Request, name: str, answer: str | None) -> None:
        update = self._operation(self._binding.updates, request)
        if not self._binding.record:
            self.lines.append(f"{answer} = {self._snapshot(update)}" if answer else update)
            return
        action = f"lambda: answers.append({update}) or answers[0]" if answer else f"lambda: {update}"
        recorded = f"change{request['id']} = {self._member(self._binding.record, name, action)}"
        self.lines += ["answers = []", recorded, f"{answer} = {self._snapshot('answers[0]')}"] if answer else [recorded]
