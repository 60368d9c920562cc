"""A growing set that notices when histories share states or a process. usage: sharing.py MODE"""
import json
import sys

MODE = sys.argv[1]
states = {}
elements = {}  # by time, in the mode "by-time"
reads = {}


def reply(request):
    kind = request["do"]
    if kind == "query":
        state = states[request["from"]]
        present = sorted({elements[time] for time in state} if MODE == "by-time" else state)
        if request["op"][0] == "contains":
            return {"value": request["op"][1] in present}
        reads[request["from"]] += 1
        return {"value": [] if MODE == "second-read" and len(state) >= 6 and reads[request["from"]] > 1 else present}
    state = set()
    if kind == "apply":
        elements[request["time"]] = request["op"][1]
        state = states[request["from"]] | {request["time"] if MODE == "by-time" else request["op"][1]}
    if kind == "merge":
        state = states[request["ours"]] | states[request["theirs"]]
    states[request["id"]], reads[request["id"]] = state, 0
    return {}


for line in sys.stdin:
    print(json.dumps(reply(json.loads(line))), flush=True)
