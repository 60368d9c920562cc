"""usage: living.py SUBJECT [FAULT [FILE]]. Sets whose replicas check every promise that the protocol makes them."""
import json
import sys
from typing import NamedTuple

subject, fault = sys.argv[1], "".join(sys.argv[2:3])


class State(NamedTuple):
    own: int = 0
    adds: frozenset = frozenset()  # (time, element, the times that it sees)
    cursors: tuple = ()  # the times that each source is known to have sent
    reloaded: bool = False
    echo: int = 0  # what merges have changed by themselves

    def times(self):
        return frozenset(add[0] for add in self.adds)

    def has_gap(self):
        times = self.times()
        return fault != "delta" and any(not add[2] <= times for add in self.adds)  # that fault makes gaps of its own


DECLARED = {
    "Everything": {"forks": True, "syncs": ["state", "delta"], "upkeep": ["reload", "compact"], "receives": True},
    "Settles": {"forks": True, "settles": True, "upkeep": ["reload"], "receives": True},
}.get(subject) or json.loads(subject)
LISTS = {"updates": [["add", 1], ["add", 2]], "queries": [["read"]], "unordered": ["read"]}


def apply(state, request):
    assert not state.has_gap() and state.own == request["replica"]
    element = request["op"][1] + (10 if fault == "later" and state.reloaded else 0)
    return state._replace(adds=state.adds | {(request["time"], element, state.times())})


def merge(ours, theirs, request):
    assert "base" not in request and not theirs.has_gap()
    assert (ours.own, theirs.own) == (request["replica"], request["source"])
    sent = dict(ours.cursors).get(theirs.own, frozenset()) if request.get("via") == "delta" else frozenset()
    if fault == "delta" and sent:
        sent = {time for time in theirs.times() if time <= max(sent)}
    adds = ours.adds | {add for add in theirs.adds if add[0] not in sent}
    cursors = tuple({**dict(ours.cursors), theirs.own: theirs.times()}.items())
    echo = 0
    if subject == "Settles":
        brings_both = not ours.adds <= theirs.adds and not theirs.adds <= ours.adds
        echo = max(ours.echo, theirs.echo, brings_both * (1 + ours.own))
        echo = {"restless": echo + (echo > 0), "stubborn": ours.echo or echo and 1 + ours.own}.get(fault, echo)
    return ours._replace(adds=adds, cursors=cursors, echo=echo)


def receive(state, before, after):
    (add,) = after.adds - before.adds
    if fault == "early" and not add[2] <= state.times():
        add = (add[0], -1, add[2])
    if fault == "again" and add in state.adds:
        add = (add[0], -1, add[2])
    return state._replace(adds=state.adds | {add})


def is_there(state, request):
    return request["do"] == "apply" and any(add[1] == request["op"][1] for add in state.adds)


def answer(request):
    kind, state = request["do"], states.get(request.get("from"))
    if kind == "query":
        assert not state.has_gap()
        elements = {add[1] for add in state.adds} | ({100 + state.echo} if state.echo else set())
        return {"value": sorted(elements) if request["op"] == ["read"] else request["op"][1] in elements}
    if kind == "init":
        states[request["id"]] = State()
        return {"base": False, **LISTS, **DECLARED}
    if kind == "fork":
        assert not state.has_gap()
        states[request["parent"]], made = state, state._replace(own=request["replica"])
    elif kind == "apply" and fault == "refuses" and state.reloaded or fault == "once" and is_there(state, request):
        return {"refused": True}
    elif kind == "apply":
        made = apply(state, request)
    elif kind == "merge":
        made = merge(states[request["ours"]], states[request["theirs"]], request)
    elif kind == "upkeep":
        assert state.own == request["replica"]
        loses = fault == "compact" and request["op"] == ["compact"] or fault == "pending" and state.has_gap()
        made = state._replace(adds=frozenset() if loses else state.adds, reloaded=request["op"] == ["reload"])
    else:
        assert state.own == request["replica"]
        made = receive(state, states[request["before"]], states[request["after"]])
    states[request["id"]] = made
    return {}


states = {}
if fault == "once":  # even a request whose reply the checker would drop must not end it
    sys.excepthook = lambda *_: open(sys.argv[3], "w").close()
for line in sys.stdin:
    print(json.dumps(answer(json.loads(line))), flush=True)
