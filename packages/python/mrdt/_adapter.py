"""Answers the requests of the adapter protocol for one connection."""
import json
from typing import Any, Iterator

from ._answers import Answers
from ._binding import Binding
from ._calls import Call
from ._domains import offers, query_of
from ._errors import Abandoned, UsageError, error_text, insist, pass_on_if_debugger_quits, stack_of
from ._identity import IdentityCheck
from ._immutable import ImmutableStates
from ._live import LiveStates
from ._rules import Rules
from ._states import Action, Made, Reply, States
from ._subject import Immutable

Request = dict[str, Any]

_INPUTS = ("from", "base", "ours", "theirs", "before", "after", "server")


class Adapter:
    def __init__(self, binding: Binding, answers: Answers, keeps_to_domains: bool) -> None:
        """With `keeps_to_domains`, a built-in specification's update is refused outside the author's domains."""
        self._binding = binding
        self._answers = answers
        self._keeps_to_domains = keeps_to_domains and bool(binding.spec_name)
        self._rules = Rules(binding, answers)
        self._states: States
        self._identity = None
        if isinstance(binding.subject, Immutable):
            self._states = ImmutableStates(binding, answers, binding.subject)
            self._identity = IdentityCheck(binding, self._states)
        else:
            self._states = LiveStates(binding, answers)
        self._stored: dict[int, Any] = {}
        self._replicas: dict[int, int] = {}
        self._partial_line = b""

    def replies_to(self, received: bytes) -> Iterator[bytes]:
        """Each reply comes as soon as it is known, so that the first one missing shows which call hangs."""
        *lines, self._partial_line = (self._partial_line + received).split(b"\n")
        for line in lines:
            yield json.dumps(self.reply(json.loads(line))).encode() + b"\n"

    def reply(self, request: Request) -> Reply:
        """Raises only `UsageError` and `Abandoned`."""
        try:
            inputs = [self._stored[request[role]] for role in _INPUTS if role in request]
        except KeyError:  # the command has sent this request ahead, after one that then failed
            return {"error": "an earlier request made no state"}
        if self._identity and request.get("by_key"):
            made, reply = self._identity.checked(request, inputs, lambda states: self._outcome(request, states))
        else:
            made, reply = self._outcome(request, inputs)
        if "id" in request and not ("error" in reply or "refused" in reply or "conflict" in reply):
            self._stored[request["id"]] = made
            self._replicas[request["id"]] = request.get("replica") or 0
        return reply | self._binding.declarations() if request["do"] == "init" else reply

    def _outcome(self, request: Request, inputs: list[Any]) -> Made:
        try:
            return self._run(request, inputs)
        except (UsageError, Abandoned):
            raise
        except BaseException as error:  # pytest.fail and sys.exit raise no Exception
            pass_on_if_debugger_quits(error)
            if request["do"] == "apply" and isinstance(error, self._binding.refusal):
                return None, {"refused": True}
            if request["do"] in ("merge", "exchange") and isinstance(error, self._binding.conflict):
                return None, {"conflict": True}
            return None, {"error": error_text(error), "stack": stack_of(error)}

    def _run(self, request: Request, inputs: list[Any]) -> Made:
        states = self._states
        match request["do"]:
            case "query":
                return None, {"value": self._query(inputs[0], request["op"])}
            case "apply":
                return self._apply(request, inputs[0])
            case "merge":
                merge = self._binding.merge_via(request.get("via"))
                return states.merge(merge, inputs, self._binding.context_in(request))
            case "exchange":
                exchange, context = self._binding.exchanges[request["via"]], self._binding.context_in(request)
                made, self._stored[request["server_id"]] = states.exchange(exchange, inputs[0], inputs[1], context)
                return made
            case "server":
                return states.server()
            case "create" if isinstance(states, LiveStates):
                return states.init(request["replica"])
            case "init":
                return states.init()
            case "expect":
                return None, self._rules.reply(request)
            case "fork" if isinstance(states, LiveStates):
                source = self._replicas[request["parent"]] = self._replicas[request["from"]]
                context = self._binding.context_in(request | {"do": "merge", "source": source})
                made, self._stored[request["parent"]] = states.fork(inputs[0], context)
                return made
            case "upkeep":
                return states.upkeep(inputs[0], request["op"][0], request["replica"])
            case "receive":
                return states.receive(*inputs)
        raise UsageError(f"the mrdt command asks for {request['do']!r}, so it is newer than this package")

    def _action(self, calls: dict[str, Call], op: list[Any], **context: int) -> Action:
        insist(op[0] in calls, f"the subject has no operation {op[0]!r}")
        call = calls[op[0]]

        def act(state: Any) -> Any:
            def find_element(query: list[Any], sent: Any) -> Any:
                return self._answers.element_in(self._action(self._binding.queries, query)(state), sent, query[0])

            return call(state, *self._binding.arguments_of(call, op, find_element), **context)

        return act

    def _apply(self, request: Request, state: Any) -> Made:
        op, binding = request["op"], self._binding
        update = self._action(binding.updates, op, **binding.context_in(request))
        for domain, value in binding.built_in_arguments(binding.updates[op[0]], op) if self._keeps_to_domains else ():
            query = query_of(domain)
            if not offers(domain, value, query and self._query(state, query)):
                return None, {"refused": True}
        return self._states.apply(state, op[0], update)

    def _query(self, state: Any, op: list[Any]) -> Any:
        return self._states.query(state, op, self._action(self._binding.queries, op))
