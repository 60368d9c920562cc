"""Runs the `mrdt` command, which does all the searching and shrinking."""
import contextlib
import json
import os
import signal
import socket
import subprocess
import tempfile
from typing import Any, Callable, Iterator

from ._errors import UsageError
from ._processes import Lifeline

Serve = Callable[[socket.socket, Callable[[], bool]], None]
"""Answers the connections to a listening socket, until the function says that the command has ended."""

_HOW_TO_GET_IT = ("In a checkout of mrdt, `scripts/run --version` builds it as build/bin/mrdt. "
                  "Put that on the PATH, or set MRDT_COMMAND to its path. It runs on Linux.")


@contextlib.contextmanager
def _nameless_socket() -> Iterator[tuple[socket.socket, int]]:
    """A listening socket, and a descriptor through which to connect to it. It leaves no file to clean up."""
    with socket.socket(socket.AF_UNIX) as listener, contextlib.ExitStack() as later:
        with contextlib.ExitStack() as at_once:
            blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
            at_once.callback(signal.pthread_sigmask, signal.SIG_SETMASK, blocked)
            folder = os.open(at_once.enter_context(tempfile.TemporaryDirectory(prefix="mrdt-")), os.O_PATH)
            at_once.callback(os.close, folder)
            path = f"/proc/self/fd/{folder}/socket"  # the folder's own path may be too long for a socket
            listener.bind(path)
            descriptor = os.open(path, os.O_PATH)
            later.callback(os.close, descriptor)
        listener.listen()
        yield listener, descriptor


@contextlib.contextmanager
def _started(args: list[str], descriptors: list[int], **streams: Any) -> Iterator["subprocess.Popen[bytes]"]:
    lifeline = Lifeline()
    with contextlib.ExitStack() as stack:
        stack.callback(os.close, lifeline.childs_end)
        stack.callback(lifeline.cut)
        try:
            process = subprocess.Popen(args, pass_fds=[lifeline.childs_end, *descriptors], **streams)
        except (FileNotFoundError, PermissionError):
            where = "on the PATH" if args[0] == "mrdt" else f"at {args[0]}, where MRDT_COMMAND points"
            raise FileNotFoundError(f"Found no mrdt command {where}. {_HOW_TO_GET_IT}") from None
        stack.callback(process.wait)
        stack.callback(process.kill)
        lifeline.tie(process.pid)
        yield process


def run_command(command: str, args: list[str], serve: Serve | None = None, stdin: str | None = None) -> Any:
    """Gives what the command prints with `--json`."""
    program = os.environ.get("MRDT_COMMAND") or "mrdt"
    with contextlib.ExitStack() as stack:
        given, output, log = (stack.enter_context(tempfile.TemporaryFile()) for _ in range(3))
        given.write((stdin or "").encode())
        given.seek(0)
        streams = {"stdin": None if stdin is None else given, "stdout": output, "stderr": log}
        if serve:
            listener, descriptor = stack.enter_context(_nameless_socket())
            args = [f"--connect=/proc/self/fd/{descriptor}", *args]
        with _started([program, command, "--json", *args], [descriptor] if serve else [], **streams) as process:
            if serve:
                serve(listener, lambda: process.poll() is not None)
            status = process.wait()
        output.seek(0)
        log.seek(0)
        printed, logged = output.read(), log.read().decode(errors="replace")
    try:
        report = json.loads(printed)
    except ValueError:
        if status == -signal.SIGINT:  # the test's own KeyboardInterrupt can get lost in a call that is abandoned
            raise KeyboardInterrupt from None
        raise RuntimeError(f"{program} gave no report (status {status}). {logged}") from None
    if serve and "verdict" in report and "for_tests" not in report:
        raise RuntimeError(f"The mrdt command is older than this package. {_HOW_TO_GET_IT}")
    if "error" in report or status == 2:  # status 2 beside a report means that a file could not be written
        raise UsageError(report.get("error") or f"{logged}\n{report['text']}")
    return report
