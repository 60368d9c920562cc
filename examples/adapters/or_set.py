"""An observed-remove set: mrdt check --exec 'python3 or_set.py' --spec or-set"""
import json
import sys
from typing import Any

# A state is the (element, time) of each add that no remove has seen. It never changes once stored.
states: dict[int, frozenset[tuple[int, int]]] = {}


def answer(request: dict[str, Any]) -> dict[str, Any]:
    if request["do"] == "init":
        states[request["id"]] = frozenset()
    elif request["do"] == "merge":
        base, ours, theirs = (states[request[side]] for side in ("base", "ours", "theirs"))
        states[request["id"]] = (ours & theirs) | (ours - base) | (theirs - base)
    elif request["do"] == "apply":
        verb, element = request["op"]
        kept = frozenset(add for add in states[request["from"]] if add[0] != element)
        states[request["id"]] = kept | {(element, request["time"])} if verb == "add" else kept
    else:
        elements = {element for element, _ in states[request["from"]]}
        return {"value": list(elements) if request["op"][0] == "read" else request["op"][1] in elements}
    return {"key": str(sorted(states[request["id"]]))}  # equal only for equal states


for line in sys.stdin:
    print(json.dumps(answer(json.loads(line))), flush=True)
