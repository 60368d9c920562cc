"""Adapters that declare domains, refusals, invariants, conflicts and specifications.

The first argument names one. A second is `faulty`, or for `Declared` the JSON of its reply to `init`.
"""
import json
import sys

FAULTY = sys.argv[2:] == ["faulty"]
REFUSED, CONFLICT = object(), object()


class Subject:
    def broken(self, state):
        return None


class Tree(Subject):
    """Nodes are added and moved. The faulty merge takes each node's latest move, which can close a ring."""
    initial = frozenset()
    node = {"element_of": ["nodes"]}
    lists = {"updates": [{"verb": "add", "args": ["fresh"]}, {"verb": "move", "args": [node, node]}],
             "queries": [["nodes"], ["parents"]]}

    def is_under(self, parents, node, ancestor):
        path = [node]
        while path[-1] in parents and len(path) <= len(parents):
            path.append(parents[path[-1]])
        return ancestor in path

    def parents(self, state):
        parents = {}
        for _, node, parent in sorted(state):
            if FAULTY or not self.is_under(parents, parent, node):
                parents[node] = parent
        return parents

    def apply(self, state, op, request):
        parents = self.parents(state)
        if op[0] == "add":
            assert op[1] not in parents, "not fresh"
            return state | {(request["time"], op[1], 0)}
        assert op[1] in parents and op[2] in parents, "not offered"
        return REFUSED if self.is_under(parents, op[2], op[1]) else state | {(request["time"], op[1], op[2])}

    def merge(self, base, ours, theirs):
        return ours | theirs

    def query(self, state, op):
        return sorted(self.parents(state) if op == ["nodes"] else self.parents(state).items())

    def broken(self, state):
        parents = self.parents(state)
        return next((f"{node} is in a ring" for node in parents if not self.is_under(parents, node, 0)), None)


class Text(Subject):
    """The latest edit wins whole. It asserts that every argument is within its domain."""
    initial = (0, "")
    style = {"record": {"size": {"between": [8, 10]}, "tags": {"list_of": {"one_of": ["b", None]}, "size": [1, 2]}}}
    lists = {"updates": [{"verb": "insert", "args": [{"gap_in": ["read"]}, "text"]},
                         {"verb": "erase", "args": [{"range_in": ["read"]}]},
                         {"verb": "style", "args": [{"index_in": ["read"]}, style]}], "queries": [["read"]]}

    def apply(self, state, op, request):
        text = state[1]
        if op[0] == "insert":
            assert 0 <= op[1] <= len(text) and op[2]
            return request["time"], text[:op[1]] + op[2] + text[op[1]:]
        if op[0] == "erase":
            start, count = op[1]
            assert start >= 0 and count > 0 and start + count <= len(text)
            return request["time"], text[:start] + text[start + count:]
        assert 0 <= op[1] < len(text) and 8 <= op[2]["size"] <= 10 and 1 <= len(op[2]["tags"]) <= 2
        assert not (FAULTY and None in op[2]["tags"] and ord(text[op[1]]) > 0xFFFF), "the fault"
        return state

    def merge(self, base, ours, theirs):
        return max(ours, theirs)

    def query(self, state, op):
        return state[1]


class Counter(Subject):
    """The faulty one converges, on a wrong value."""
    initial = frozenset()
    lists = {"updates": [{"verb": "add", "args": [{"between": [1, 3]}]}], "queries": [["read"]], "specifies": True}

    def apply(self, state, op, request):
        return state | {(self.query(state, None) if FAULTY else request["time"], op[1])}

    def merge(self, base, ours, theirs):
        return ours | theirs

    def query(self, state, op):
        return sum(amount for _, amount in state)

    def expect(self, request):
        if request["op"] != ["read"]:
            return {}
        return {"value": sum(event["op"][1] for event in request["events"]), "why": "every add counts"}


class Cell(Subject):
    """Concurrent writes conflict. The faulty merge lets the later one win if they are equal."""
    initial = (frozenset(), 0)
    lists = {"updates": [["write", 1], ["write", 2], ["touch"]], "queries": [["read"]], "specifies": True}

    def apply(self, state, op, request):
        return state if op == ["touch"] else (state[0] | {request["time"]}, op[1])

    def merge(self, base, ours, theirs):
        if ours[0] >= theirs[0] or theirs[0] >= ours[0]:
            return max(ours, theirs, key=lambda side: len(side[0]))
        return (ours[0] | theirs[0], ours[1]) if FAULTY and ours[1] == theirs[1] else CONFLICT

    def query(self, state, op):
        return state[1]

    def expect(self, request):
        sides = {event.get("side") for event in request["events"] if event["op"] != ["touch"]}
        return {"value": {"ours", "theirs"} <= sides, "why": "both wrote"} if request["op"] == ["merge"] else {}


class OneWayConflict(Cell):
    lists = {**Cell.lists, "specifies": False}

    def merge(self, base, ours, theirs):
        merged = super().merge(base, ours, theirs)
        return (ours[0] | theirs[0], ours[1]) if merged is CONFLICT and ours[1] > theirs[1] else merged


class NeedlessConflict(OneWayConflict):
    def merge(self, base, ours, theirs):
        return ours if ours == theirs else CONFLICT


class AlwaysConflicts(Cell):
    lists = {**Cell.lists, "updates": [["write", 1], ["write", 2]]}


class Refuser(Counter):
    def apply(self, state, op, request):
        return REFUSED


class Declared(Counter):
    def __init__(self):
        self.lists = json.loads(sys.argv[2])


def reply_to(request):
    if request["do"] == "query":
        return {"value": subject.query(states[request["from"]], request["op"])}
    if request["do"] == "expect":
        return subject.expect(request)
    if request["do"] == "init":
        state = subject.initial
    elif request["do"] == "apply":
        state = subject.apply(states[request["from"]], request["op"], request)
    else:
        state = subject.merge(*(states[request[side]] for side in ("base", "ours", "theirs")))
    if state is REFUSED or state is CONFLICT:
        return {"refused" if state is REFUSED else "conflict": True}
    states[request["id"]] = state
    why = subject.broken(state)
    return {**(subject.lists if request["do"] == "init" else {}), **({"broken": why} if why else {})}


subject, states = globals()[sys.argv[1]](), {}
for line in sys.stdin:
    try:
        print(json.dumps(reply_to(json.loads(line))), flush=True)
    except AssertionError as error:
        print(json.dumps({"error": f"assertion: {error}"}), flush=True)
