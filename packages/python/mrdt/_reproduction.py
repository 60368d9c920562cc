"""Writes a failure as a test that calls only the author's functions. The command gives its requests and assertion."""
import copy
import textwrap
from typing import Any

from ._binding import Binding, Call
from ._data import plain
from ._live import replaces_object
from ._sources import Sources
from ._states import NEEDS_PLAIN
from ._subject import Immutable, Live

Request = dict[str, Any]


def _branch_name(replica: int | None) -> str:
    return "base" if replica is None else chr(ord("a") + replica) if replica < 26 else f"r{replica}_"


class _Steps:
    """The lines of the test."""

    def __init__(self, binding: Binding, sources: Sources) -> None:
        self.lines: list[str] = []
        self._binding = binding
        self._sources = sources
        self._names: dict[int, str] = {}
        self._replicas: dict[int, int] = {}
        self._runs = 0

    def add(self, request: Request, member: str | None, into: str) -> None:
        """If the test asserts on a `member` of this request's reply, that goes `into` a variable."""
        subject, first = self._binding.subject, len(self.lines)
        answer = into if member == "value" else None
        if request["do"] == "query":
            call = self._operation(self._binding.queries, request)
            self.lines.append(f"{answer} = {self._snapshot(call)}" if answer else call)
        else:
            self._change(request, answer)
        if member == "broken":
            self.lines.append(f"{into} = {self._use(subject.invariant, 'invariant')}({self._names[request['id']]})")
        elif member in ("conflict", "refused"):
            expected = self._sources.expression(subject.conflict if member == "conflict" else subject.refusal, member)
            attempt = ["    " + line for line in self.lines[first:]]
            self.lines[first:] = [f"{into} = False", "try:", *attempt, f"except {expected}:", f"    {into} = True"]

    def _use(self, function: Any, name: str) -> str:
        return self._sources.named(function, name)

    def _snapshot(self, answer: str) -> str:
        """A live object may change an answer that it has given."""
        if NEEDS_PLAIN in self._binding.seen.facts:
            return f"{self._sources.copied(plain)}({answer})"
        return f"{self._use(copy.deepcopy, 'deepcopy')}({answer})" if self._binding.is_live else answer

    def _call(self, call: Call, name: str, args: list[str], **context: Any) -> str:
        keywords = [f"{key}={value}" for key, value in call.context_for(len(args), context).items()]
        return f"{self._use(call.function, name)}({', '.join(args + keywords)})"

    def _operation(self, calls: dict[str, Call], request: Request) -> str:
        op = request["op"]
        args = [self._names[request["from"]], *map(repr, self._binding.arguments_of(calls[op[0]], op))]
        context = {key: request[key] for key in ("time", "replica") if key in request}
        return self._call(calls[op[0]], op[0], args, **context)

    def _merge(self, names: list[str], via: str | None, replica: int | None, source: int | None) -> str:
        name = via or [*self._binding.syncs, "merge"][0]
        return self._call(self._binding.merge_via(via), name, names, replica=replica, source=source)

    def _upkeep(self, request: Request) -> str:
        name = request["op"][0]
        return self._call(self._binding.upkeep[name], name, [self._names[request["from"]]], replica=request["replica"])

    def _change(self, request: Request, answer: str | None) -> None:
        subject = self._binding.subject
        self._runs += request["do"] == "init"
        if request["do"] == "init" and self._runs > 1:
            self.lines += ["", "# A second history, which must end alike."]
        replica = self._replicas[request["id"]] = request.get("replica", 0)
        suffix = (self._runs if self._runs > 1 else "") if isinstance(subject, Live) else request["id"]
        name = self._names[request["id"]] = f"{_branch_name(replica)}{suffix}"
        if isinstance(subject, Live):
            self._change_live(subject, request, name, answer)
        else:
            self._change_immutable(subject, request, name, answer)

    def _change_immutable(self, subject: Immutable[Any], request: Request, name: str, answer: str | None) -> None:
        def names(*roles: str) -> list[str]:
            return [self._names[request[role]] for role in roles if role in request]

        match request["do"]:
            case "init":
                state = self._sources.expression(subject.initial, "initial")
            case "apply":
                state = self._operation(self._binding.updates, request)
                name += f", {answer or '_'}" if request["op"][0] in subject.answers else ""
            case "merge":
                state = self._merge(names("base", "ours", "theirs"), request.get("via"), request["replica"],
                                    request["source"])
            case "upkeep":
                state = self._upkeep(request)
            case _:
                state = f"{self._use(subject.receive, 'receive')}({', '.join(names('from', 'before', 'after'))})"
        self.lines.append(f"{name} = {state}")
        if answer and self._snapshot(answer) != answer:
            self.lines.append(f"{answer} = {self._snapshot(answer)}")

    def _change_live(self, subject: Live[Any], request: Request, name: str, answer: str | None) -> None:
        replica = request.get("replica", 0)
        match request["do"]:
            case "init":
                self.lines.append(f"{name} = {self._use(subject.create, 'create')}(0)")
            case "fork":
                old = self._names[request["parent"]] = self._names[request["from"]]
                source = self._replicas[request["parent"]] = self._replicas[request["from"]]
                self.lines += ([f"{name} = {self._use(subject.fork, 'fork')}({old}, {replica})"] if subject.fork else
                               [f"{name} = {self._use(subject.create, 'create')}({replica})",
                                f"{self._merge([name, old], None, replica, source)}  # starts as a copy of {old}"])
            case "merge":
                self.lines.append(self._merge([name, self._names[request["theirs"]]], request.get("via"), replica,
                                              request["source"]))
            case "upkeep":
                replaces = replaces_object(request["op"][0]) in self._binding.seen.facts
                self.lines.append(f"{name} = " * replaces + self._upkeep(request))
            case "receive":
                self.lines.append(f"{self._use(subject.receive, 'receive')}({name}, change{request['after']})")
            case _:
                self._update_live(subject, request, name, answer)

    def _update_live(self, subject: Live[Any], request: Request, name: str, answer: str | None) -> None:
        update = self._operation(self._binding.updates, request)
        if not subject.record:
            self.lines.append(f"{answer} = {self._snapshot(update)}" if answer else update)
            return
        recorded = f"change{request['id']} = {self._use(subject.record, 'record')}({name}, lambda: "
        self.lines += [f"{recorded}{update})"] if not answer else [
            "answers = []", f"{recorded}answers.append({update}) or answers[0])",
            f"{answer} = {self._snapshot('answers[0]')}"]


def _assertion_line(assertion: dict[str, Any]) -> str:
    if assertion["member"] == "broken":
        return "self.assertTrue(result is None or result is True, result)"
    other = "other" if "same_as" in assertion else repr(assertion.get("equals", assertion.get("differs_from")))
    if "differs_from" in assertion:
        return (f"self.assertNotEqual(sorted(map(repr, result)), sorted(map(repr, {other})))"
                if assertion.get("unordered") else f"self.assertNotEqual(result, {other})")
    return f"self.{'assertCountEqual' if assertion.get('unordered') else 'assertEqual'}(result, {other})"


def reproduction_text(binding: Binding, report: dict[str, Any], sources: Sources) -> str:
    assertion = report["reproduction"]["assertion"] or {}
    steps = _Steps(binding, sources)
    for index, request in enumerate(report["reproduction"]["requests"]):
        is_kept = index in (assertion.get("request"), assertion.get("same_as"))
        steps.add(request, assertion["member"] if is_kept else None,
                  "other" if index == assertion.get("same_as") else "result")
    body = "\n".join(steps.lines + ([_assertion_line(assertion)] if assertion else []))
    # The first line is fixed, since a comment there could declare an encoding.
    message = "".join(f"# {line}\n" for line in report["failure"]["message"].splitlines())
    return (f"# This test fails, for this reason:\n#\n{message}#\n# Found with {', '.join(sources.versions())}.\n"
            f"import unittest\n{sources.text()}\n\n"
            f"class {sources.unused('Reproduction')}(unittest.TestCase):\n    def test_history(self):\n"
            f"{textwrap.indent(body, ' ' * 8)}\n\n\nif __name__ == \"__main__\":\n    unittest.main()\n")
