"""Adapters whose replies are easy to misread. The argument names one."""
import json
import sys
import time


class Register:
    """The latest write wins, unless the second argument is `faulty`: then ours does."""
    initial = (0, 0)
    lists = {"updates": [["setCell", 1], ["setCell", 2]], "queries": [["getCell", "x"]]}

    def apply(self, state, request):
        return (request["time"], request["op"][1]), {}

    def merge(self, base, ours, theirs):
        return (ours if ours[0] else theirs) if sys.argv[2:] == ["faulty"] else max(ours, theirs)

    def query(self, state, op):
        return {"value": state[1]}


class WideIntegers(Register):
    def query(self, state, op):
        return {"value": [2**64 + state[1]]}


class RepeatedKeys(Register):
    def query(self, state, op):
        return {"value": {1: state[1], "1": state[0] > 0}}


class OneWrongMember(Register):
    lists = {**Register.lists, "queries": [["get"], ["written"]]}

    def query(self, state, op):
        return {"vaule": state[1]} if op == ["get"] else {"value": state[0] > 0}


class Chatty(Register):
    lists = {**Register.lists, "unordered": ["keys"], "took": 0.1}


class LateValue(Register):
    """Only `take` tells which value was written, and only to a fork that has seen both values."""
    initial = (0, 0, set())
    lists = {"updates": [["put", 1], ["put", 2], ["take"]], "queries": [["written"]]}

    def apply(self, state, request):
        if request["op"] == ["take"]:
            return state, {"value": state[1]} if len(state[2]) == 2 and request["replica"] > 0 else {}
        return (request["time"], request["op"][1], state[2] | {request["op"][1]}), {}

    def merge(self, base, ours, theirs):
        return (*super().merge(base, ours[:2], theirs[:2]), ours[2] | theirs[2])

    def query(self, state, op):
        return {"value": state[0] > 0}


class Counter:
    """Its `inc` returns the new count. If faulty, it ignores the base and adds the sides."""
    initial = 0
    lists = {"updates": [["inc"], ["reset"]], "queries": [["read"]]}

    def apply(self, state, request):
        return state + 1, {"value": state + 1}

    def merge(self, base, ours, theirs):
        return ours + theirs - (0 if sys.argv[2:] == ["faulty"] else base)

    def query(self, state, op):
        return {"value": state}


class StaleBase(Counter):
    def merge(self, base, ours, theirs):
        return ours if ours == base else ours + theirs - base


class Hangs(Register):
    def merge(self, base, ours, theirs):
        time.sleep(60)


subject, states = globals()[sys.argv[1]](), {}
for line in sys.stdin:
    request, reply = json.loads(line), {}
    if request["do"] == "init":
        states[request["id"]], reply = subject.initial, subject.lists
    elif request["do"] == "apply":
        states[request["id"]], reply = subject.apply(states[request["from"]], request)
    elif request["do"] == "merge":
        states[request["id"]] = subject.merge(*(states[request[side]] for side in ("base", "ours", "theirs")))
    else:
        reply = subject.query(states[request["from"]], request["op"])
    print(json.dumps(reply), flush=True)
