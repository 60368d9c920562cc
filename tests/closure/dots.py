"""usage: dots.py [key|visible|constant] [dead] [once]. An add-wins set with version vectors, for --spec or-set.

The first word says what its keys are made of. With `dead`, a merge keeps the removed dots of a shared element.
With `once`, it fails if a merge or an update comes more often after one `init` than the closure engine needs: once,
up to 4 times on copies of its inputs, and twice to make copies of its result.
"""
import collections
import json
import sys

options, states, calls = sys.argv[1:], {}, collections.Counter()


def joined(one, other):
    return {replica: max(one.get(replica, 0), other.get(replica, 0)) for replica in one.keys() | other.keys()}


def merge(ours, theirs):
    def alive(dots, others, seen):
        keeps_all = "dead" in options and others
        return {r: t for r, t in dots.items() if t > seen.get(r, 0) or others.get(r) == t or keeps_all}

    elements = {}
    for element in ours[1].keys() | theirs[1].keys():
        our, their = ours[1].get(element, {}), theirs[1].get(element, {})
        if kept := joined(alive(our, their, theirs[0]), alive(their, our, ours[0])):
            elements[element] = kept
    return joined(ours[0], theirs[0]), elements


def apply(state, op, time, replica):
    seen, elements = state[0], {element: dots for element, dots in state[1].items() if element != op[1]}
    if op[0] == "add":
        seen, elements[op[1]] = {**seen, replica: time}, {replica: time}
    return seen, elements


for line in sys.stdin:
    request = json.loads(line)
    if request["do"] == "query":
        elements = states[request["from"]][1]
        value = list(elements) if request["op"] == ["read"] else request["op"][1] in elements
        print(json.dumps({"value": value}), flush=True)
        continue
    if request["do"] == "init":
        call, state = None, ({}, {})
        calls.clear()
    elif request["do"] == "merge":
        call = [states[request[side]] for side in ("base", "ours", "theirs")]
        state = merge(*call[1:])
    else:
        call = [states[request["from"]], request["op"], request["time"], request["replica"]]
        state = apply(*call)
    states[request["id"]] = state
    keys = {"key": json.dumps(state, sort_keys=True), "visible": str(sorted(state[1])), "constant": "k"}
    reply = {"key": keys[word] for word in options if word in keys}
    if "once" in options and request["do"] == "init":
        reply["reads_replica"] = False
    # The histories that prepare a check are short, so only a search gets this far.
    call = json.dumps(call, sort_keys=True)
    if "once" in options and calls[call] == 7 and len(calls) > 100:
        reply = {"error": "this call came before"}
    calls[call] += 1
    print(json.dumps(reply), flush=True)
