"""Answers `expect` requests from the author's `spec`, `allows` and `conflicts`."""
import contextlib
from typing import Any

from ._answers import Answers, PlainAnswers, elements_of, without_iterators
from ._binding import Binding
from ._data import canonical_text, plain
from ._errors import encodable, insist
from ._matching import matches, matches_in_any_order
from ._states import Reply, reason_against
from ._subject import Event


def rejection_of(given: Any) -> tuple[str, str]:
    """The ledger's key for the fact that the author's rules have found this answer wrong."""
    return "rejected", canonical_text(given)


def _look_alike(one: Any, other: Any) -> bool:
    with contextlib.suppress(TypeError):
        return bool(plain(one) == plain(other))
    return False


class Rules:
    def __init__(self, binding: Binding, answers: Answers) -> None:
        self._binding = binding
        self._answers = answers

    def reply(self, request: dict[str, Any]) -> Reply:
        binding, verb, given = self._binding, request["op"][0], request["given"]
        events = [self._event(event) for event in request["events"]]
        if verb == "merge":
            conflicts = binding.conflicts(events) if binding.conflicts else None
            insist(not hasattr(conflicts, "__next__"), "conflicts returns an iterator: return True, False or None")
            return {} if conflicts is None else {"value": bool(conflicts)}
        args = self._arguments(request["op"])
        reply: Reply = {}
        if verb in binding.rules:
            reply = self._compared(given, without_iterators(binding.rules[verb](list(events), *args)), verb)
        if verb in binding.allows and reply.get("allowed", True):
            ruling = binding.allows[verb](events, self._answers.as_given(given, verb), *args)
            reason = reason_against(ruling, binding.allows[verb].place)
            reply |= {"allowed": reason is None, "why": reason if ruling else None}
        if not reply.get("allowed", True):
            self._answers.ledger.claim(rejection_of(given))
        return reply

    def _arguments(self, op: list[Any]) -> tuple[Any, ...]:
        return self._binding.arguments_of(self._binding.operation(op[0]), op,
                                          lambda query, sent: self._answers.rebuilt_element(sent, query[0]))

    def _event(self, event: dict[str, Any]) -> Event:
        verb = event["op"][0]
        value = None if event["value"] is None else self._answers.rebuilt(event["value"], verb)
        return Event(event["time"], event["replica"], verb, self._arguments(event["op"]), value,
                     frozenset(event["sees"]), event.get("side"), event.get("clock", event["time"]))

    def _compared(self, given: Any, expected: Any, verb: str) -> Reply:
        answer = self._answers.rebuilt(given, verb)
        listings = [elements_of(one) for one in (answer, expected)] if verb in self._binding.unordered else [None]
        if matches(answer, expected) if None in listings else matches_in_any_order(*listings):
            return {"value": given}
        look_alike = _look_alike(answer, expected)
        if look_alike and isinstance(self._answers, PlainAnswers):
            return {"value": given}  # several answers may have this plain JSON, and the one rebuilt is the first
        sent = self._answers.expected(expected, verb)
        why = f"In Python, {answer!r:.300} != {expected!r:.300}." if look_alike or sent == given else None
        return {"allowed": False, "why": why and encodable(why)} | ({} if sent == given else {"value": sent})
