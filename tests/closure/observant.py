"""usage: observant.py [WORD...]. A counter with keys, for --spec pn-counter. It forgets all states at each `init`.

blind: it declares that it reads no replica. from-N: a merge from replica N is wrong.
derived: it declares derived keys. objects: it objects to each request by key. coarse: all its keys are equal.
"""
import json
import sys

words, states = sys.argv[1:], {}


def state_for(request):
    if request["do"] == "init":
        states.clear()
        return 0
    if request["do"] == "apply":
        return states[request["from"]] + (1 if request["op"] == ["inc"] else -1)
    base, ours, theirs = (states[request[side]] for side in ("base", "ours", "theirs"))
    return ours + theirs - base + (f"from-{request['source']}" in words)


for line in sys.stdin:
    request = json.loads(line)
    if request["do"] == "query":
        reply = {"value": states[request["from"]]}
    else:
        state = states[request["id"]] = state_for(request)
        reply = {"key": "k" if "coarse" in words else str(state)}
    if request["do"] == "init":
        reply |= {"reads_replica": "blind" not in words, "derived_keys": "derived" in words}
    if "objects" in words and request.get("by_key"):
        reply["no_key"] = "it has a doubt"
    print(json.dumps(reply), flush=True)
