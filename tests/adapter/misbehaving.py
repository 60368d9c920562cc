"""A counter that lists its operations, and misbehaves as its argument says."""
import json
import os
import random
import subprocess
import sys
import time

mode = sys.argv[1]
states = {}
listed = {"updates": [["inc"], ["Note", "two words", 1.5]], "queries": [["read"]]}


def merge(base, ours, theirs):
    if mode in ("error", "exit", "lazy-exit", "hang") and ours[0] > base[0] < theirs[0]:
        print("about to fail", file=sys.stderr, flush=True)
        if mode == "hang":
            time.sleep(600)
        if mode == "error":
            raise ValueError("no merge")
        os._exit(3)
    if mode == "favours-ours" and ours[0] > base[0] < theirs[0]:
        return [ours[0] * 2]
    return [ours[0] + theirs[0] - base[0]]


def answer(request):
    if request["do"] == "init":
        states[request["id"]] = [0]
        return {"updates": [5]} if mode == "bad-list" else {} if mode == "no-list" else listed
    if request["do"] == "query":
        return {"value": states[request["from"]][0] + (random.randrange(2) if mode == "random" else 0)}
    if request["do"] == "merge":
        if mode == "slow":
            time.sleep(0.1)
            states[request["id"]] = [states[request["ours"]][0] + states[request["theirs"]][0]]
            return {}
        if mode in ("stack", "hung"):
            return {"error": "", "stack": "at merge (m.js:7)"} if mode == "stack" else {"error": "spun", "hung": True}
        states[request["id"]] = merge(*(states[request[side]] for side in ("base", "ours", "theirs")))
        noise = {"debug": "merging\n", "debug-json": '{"merging": true}\n', "array": "[1]\n"}.get(mode, "")
        sys.stdout.write(noise)
        if mode == "early-json":
            print("{}", flush=True)
        while mode == "endless":
            sys.stdout.write("x" * 65536)
        return {"show": f"<{states[request['id']][0]}>"}
    if request["op"] == ["Note", 2] or request["op"][0] == "Note" and mode == "refuses-notes":
        return {"refused": True}
    state = states[request["from"]] if mode == "mutates" else list(states[request["from"]])
    state[0] += request["op"] == ["inc"] or request["op"] == ["take"] and -min(state[0], 1)
    had = states[request["from"]][0]
    states[request["id"]] = state
    return {"value": had or None} if request["op"] == ["take"] else {}


if mode == "takes":
    listed["updates"].append(["take"])
if mode.startswith("refuses"):
    listed["updates"].append(["Note", 2])
if mode == "spawns":
    with open(sys.argv[2], "a") as pids:
        print(os.getpid(), subprocess.Popen(["sleep", "600"]).pid, file=pids)
if mode in ("unflushed", "lazy-exit"):
    sys.stdout = open(1, "w", buffering=1 << 20, closefd=False)

rest = b""
while chunk := os.read(0, 1 << 16):
    *lines, rest = (rest + chunk).split(b"\n")
    for line in lines:
        try:
            reply = answer(json.loads(line))
        except (KeyError, ValueError) as error:
            reply = {"error": str(error)}
        if mode == "early-json":
            time.sleep(0.003)
        print(json.dumps(reply), flush=mode not in ("unflushed", "lazy-exit"))
    if mode == "lazy-exit":
        sys.stdout.flush()
sys.stdout.flush()
