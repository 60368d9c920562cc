"""A counter in a real Git repository: mrdt check --exec 'python3 git_store.py' --spec counter

Git keeps the commits and finds the bases itself, so the adapter declares forks and no base. A state is a commit, with
the count in one file. With --unstamped, the file holds only the count, and that fails: if both sides have the same
file, Git does not call the merge driver.
"""
import functools
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

STAMPED = "--unstamped" not in sys.argv
# The result goes into the file of "ours". Its stamp names all three inputs, so other merges give other files.
DRIVER = ("read base _ <%O; read ours _ <%A; read theirs _ <%B; "
          + ("stamp=$(cat %O %A %B | git hash-object --stdin); " if STAMPED else "")
          + "echo $((ours + theirs - base)) $stamp >%A")

folder = tempfile.TemporaryDirectory()
ENVIRONMENT = {"PATH": os.environ["PATH"], "GIT_CONFIG_NOSYSTEM": "1"} | {
    f"GIT_{role}_{what}": value for role in ("AUTHOR", "COMMITTER")
    for what, value in (("NAME", "mrdt"), ("EMAIL", "mrdt@example.invalid"), ("DATE", "@1 +0000"))}


@functools.cache  # each of these commands gives the same output for the same input
def git(*arguments: str, given: str = "") -> str:
    return subprocess.run(["git", *arguments], cwd=folder.name, env=ENVIRONMENT, input=given, text=True, check=True,
                          stdout=subprocess.PIPE).stdout.strip()


def commit(count: int, stamp: str, *parents: str) -> str:
    blob = git("hash-object", "-w", "--stdin", given=f"{count} {stamp}\n" if STAMPED else f"{count}\n")
    tree = git("mktree", given=f"100644 blob {blob}\tcount\n")
    return git("commit-tree", tree, "-m", stamp, *(word for parent in parents for word in ("-p", parent)))


def merged(ours: str, theirs: str) -> str:
    if ours == theirs:
        return ours
    return git("commit-tree", git("merge-tree", "--write-tree", ours, theirs), "-m", "merge", "-p", ours, "-p", theirs)


def count_in(head: str) -> int:
    return int(git("cat-file", "blob", f"{head}:count").split()[0])


heads: dict[int, str] = {}


def answer(request: dict[str, Any]) -> dict[str, Any]:
    if request["do"] == "init":
        heads[request["id"]] = commit(0, "start")
        return {"forks": True, "base": False}
    if request["do"] == "query":
        return {"value": count_in(heads[request["from"]])}
    if request["do"] == "fork":
        heads[request["id"]] = heads[request["parent"]] = heads[request["from"]]
    elif request["do"] == "apply":
        head = heads[request["from"]]
        heads[request["id"]] = commit(count_in(head) + 1, f"inc-{request['time']}", head)
    else:
        heads[request["id"]] = merged(heads[request["ours"]], heads[request["theirs"]])
    return {}


git("init", "--quiet", "--template=")
git("config", "merge.counter.driver", DRIVER)
Path(folder.name, ".gitattributes").write_text("count merge=counter\n")
for line in sys.stdin:
    print(json.dumps(answer(json.loads(line))), flush=True)
