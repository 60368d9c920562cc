"""Answers the requests of the adapter protocol for one connection."""
from typing import Any

from ._binding import Binding, Call, insist
from ._data import as_argument
from ._domains import offers, query_of
from ._immutable import ImmutableStates
from ._live import LiveStates
from ._states import Made, Reply, States, answer_from, error_text
from ._subject import Event, Live, UsageError

Request = dict[str, Any]


class Adapter:
    def __init__(self, binding: Binding, keeps_to_domains: bool) -> None:
        """With `keeps_to_domains`, a built-in specification's update is refused outside the author's domains."""
        self._binding = binding
        self._keeps_to_domains = keeps_to_domains and bool(binding.spec_name)
        subject = binding.subject
        self._states: States = (LiveStates(binding, subject) if isinstance(subject, Live)
                                else ImmutableStates(binding, subject))
        self._stored: dict[int, Any] = {}
        self._replicas: dict[int, int] = {}

    def reply(self, request: Request) -> Reply:
        """Raises only `UsageError`."""
        kind, subject = request["do"], self._binding.subject
        try:
            if kind == "expect":
                return self._expect(request)
            if kind == "query":
                return {"value": self._query(request["from"], request["op"])}
            made = self._make(request)
        except UsageError:
            raise
        except BaseException as error:  # pytest.fail and sys.exit raise no Exception
            if kind == "apply" and isinstance(error, subject.refusal):
                return {"refused": True}
            if kind == "merge" and isinstance(error, subject.conflict):
                return {"conflict": True}
            return {"error": error_text(error)}
        if made is None:
            return {"refused": True}
        self._stored[request["id"]], reply = made
        self._replicas[request["id"]] = request.get("replica") or 0
        return reply | self._binding.declarations() if kind == "init" else reply

    def _make(self, request: Request) -> Made | None:
        states, stored = self._states, self._stored
        match request["do"]:
            case "init":
                return states.init()
            case "apply":
                return self._apply(request)
            case "merge":
                sides = [stored[request[side]] for side in ("base", "ours", "theirs") if side in request]
                merge = self._binding.merge_via(request.get("via"))
                return states.merge(merge, sides, request["replica"], request["source"])
            case "fork" if isinstance(states, LiveStates):
                source = self._replicas[request["parent"]] = self._replicas[request["from"]]
                made, stored[request["parent"]] = states.fork(stored[request["from"]], request["replica"], source)
                return made
            case "upkeep":
                return states.upkeep(stored[request["from"]], request["op"][0], request["replica"])
            case "receive":
                return states.receive(stored[request["from"]], stored[request["before"]], stored[request["after"]])
        raise UsageError(f"the mrdt command asks for {request['do']!r}, so it is newer than this package")

    @staticmethod
    def _call(calls: dict[str, Call], verb: str) -> Call:
        insist(verb in calls, f"the subject has no operation {verb!r}")
        return calls[verb]

    def _apply(self, request: Request) -> Made | None:
        op, binding = request["op"], self._binding
        call = self._call(binding.updates, op[0])
        for domain, value in zip(call.domains if self._keeps_to_domains else (), binding.arguments_of(call, op)):
            query = query_of(domain)
            if not offers(domain, value, query and self._query(request["from"], query)):
                return None

        def update(state: Any) -> Any:
            return call(state, *binding.arguments_of(call, op), time=request["time"], replica=request["replica"])

        return self._states.apply(self._stored[request["from"]], op[0], update)

    def _query(self, state_id: int, op: list[Any]) -> Any:
        call = self._call(self._binding.queries, op[0])
        return self._states.query(self._stored[state_id], op,
                                  lambda state: call(state, *self._binding.arguments_of(call, op)))

    def _expect(self, request: Request) -> Reply:
        binding = self._binding
        verb, *args = as_argument(request["op"])
        events = [Event(event["time"], event["replica"], event["op"][0], as_argument(event["op"][1:]),
                        as_argument(event["value"]), frozenset(event["sees"]), event.get("side"))
                  for event in request["events"]]
        if verb == "merge":
            conflicts = binding.subject.conflicts(events) if binding.subject.conflicts else None
            return {} if conflicts is None else {"value": bool(conflicts)}
        reply: Reply = {}
        if verb in binding.rules:
            reply["value"] = answer_from(binding.rules[verb](events, *args), f"the spec of {verb}")
        if verb in binding.allows:
            ruling = binding.allows[verb](events, request["given"], *args)
            insist(isinstance(ruling, (bool, str)), f"allows[{verb!r}] must return a bool or a reason")
            reply |= {"allowed": ruling is True, "why": ruling if isinstance(ruling, str) else None}
        return reply
