"""A file of five lines that `git merge-file` merges, with a specification of its conflicts."""
import functools
import json
import pathlib
import subprocess
import sys
import tempfile
from typing import Any, Optional

Lines = tuple[str, ...]
Json = dict[str, Any]
INITIAL: Lines = tuple(f"line {number}" for number in range(5))
OPERATIONS: Json = {"updates": [{"verb": "edit", "args": [{"one_of": [0, 4, 1, 2]}, "fresh"]}],
                    "queries": [["read"]], "specifies": True}
states: dict[int, Lines] = {}


@functools.cache
def merge(base: Lines, ours: Lines, theirs: Lines) -> Optional[Lines]:
    with tempfile.TemporaryDirectory() as folder:
        for name, lines in {"base": base, "ours": ours, "theirs": theirs}.items():
            pathlib.Path(folder, name).write_text("".join(line + "\n" for line in lines))
        git = subprocess.run(["git", "merge-file", "-p", "ours", "base", "theirs"], cwd=folder, capture_output=True)
    if not 0 <= git.returncode <= 127:  # otherwise the status counts the conflicts
        raise RuntimeError(git.stderr)
    return None if git.returncode else tuple(git.stdout.decode().splitlines())


def expect(op: list[Any], events: list[Json]) -> Json:
    if op == ["read"]:
        latest = {event["op"][1]: f"edit {event['op'][2]}" for event in events}
        return {"value": [latest.get(number, line) for number, line in enumerate(INITIAL)]}
    if op == ["merge"]:
        ours, theirs = ({e["op"][1] for e in events if e["side"] == side} for side in ("ours", "theirs"))
        if ours & theirs:
            return {"value": True, "why": "both sides edited one line"}
        if all(abs(one - other) > 1 for one in ours for other in theirs):
            return {"value": False, "why": "an untouched line is between the edits"}
    return {}


def reply_to(request: Json) -> Json:
    if request["do"] == "query":
        return {"value": states[request["from"]]}
    if request["do"] == "expect":
        return expect(request["op"], request["events"])
    if request["do"] == "init":
        states[request["id"]] = INITIAL
        return OPERATIONS
    if request["do"] == "apply":
        lines, (_, number, edit) = states[request["from"]], request["op"]
        states[request["id"]] = (*lines[:number], f"edit {edit}", *lines[number + 1:])
        return {}
    merged = merge(states[request["base"]], states[request["ours"]], states[request["theirs"]])
    if merged is None:
        return {"conflict": True}
    states[request["id"]] = merged
    return {}


for request_line in sys.stdin:
    print(json.dumps(reply_to(json.loads(request_line))), flush=True)
