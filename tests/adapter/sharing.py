"""A growing set that may keep its elements in one table for all states. usage: sharing.py sound|by-time"""
import json
import sys

MODE = sys.argv[1]
states = {}
elements = {}  # by time, in the mode "by-time"


def reply(request):
    kind = request["do"]
    if kind == "query":
        state = states[request["from"]]
        present = sorted({elements[time] for time in state} if MODE == "by-time" else state)
        if request["op"][0] == "contains":
            return {"value": request["op"][1] in present}
        return {"value": present}
    state = set()
    if kind == "apply":
        elements[request["time"]] = request["op"][1]
        state = states[request["from"]] | {request["time"] if MODE == "by-time" else request["op"][1]}
    if kind == "merge":
        state = states[request["ours"]] | states[request["theirs"]]
    states[request["id"]] = state
    return {}


for line in sys.stdin:
    print(json.dumps(reply(json.loads(line))), flush=True)
