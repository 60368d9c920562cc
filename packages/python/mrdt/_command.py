"""Runs the `mrdt` command, which does all the searching and shrinking."""
import contextlib
import json
import os
import signal
import socket
import subprocess
import tempfile
from typing import Any, Callable

from ._errors import UsageError
from ._processes import started
from ._program import HOW_TO_GET_IT, find_program
from ._progress import Progress
from ._system import listening

Serve = Callable[[socket.socket, Callable[[], bool]], None]
"""Answers the connections to a listening socket, until the function says that the command has ended. It asks that
function often, also while it is busy, since that is when progress is shown."""


def _watching(process: "subprocess.Popen[bytes]", log: int, progress: Progress | None) -> Callable[[], bool]:
    """Gives a function that shows any progress, and says whether the process has ended."""
    bytes_read = 0

    def is_over() -> bool:
        nonlocal bytes_read
        if progress:
            logged = os.pread(log, 1 << 12, bytes_read)
            bytes_read += len(logged)
            progress.update(logged)
        return process.poll() is not None

    return is_over


def run_command(command: str, args: list[str], serve: Serve | None = None, stdin: str | None = None,
                progress: Progress | None = None) -> Any:
    """Gives what the command prints with `--json`."""
    program = find_program()
    with contextlib.ExitStack() as stack:
        given, output, log = (stack.enter_context(tempfile.TemporaryFile()) for _ in range(3))
        given.write((stdin or "").encode())
        given.seek(0)
        listener = stack.enter_context(listening()) if serve else None
        flags, descriptors = (listener.flags, listener.descriptors) if listener else ([], [])
        try:
            process = stack.enter_context(started([program.path, command, "--json", *flags, *args], descriptors,
                                                  stdin=None if stdin is None else given, stdout=output, stderr=log))
        except OSError as problem:
            raise program.error_for(problem) from None
        if serve and listener:
            serve(listener.socket, _watching(process, log.fileno(), progress))
        status = process.wait()
        output.seek(0)
        log.seek(0)
        printed, logged = output.read(), log.read().decode(errors="replace")
    try:
        report = json.loads(printed)
    except ValueError:
        if status == -signal.SIGINT:  # the test's own KeyboardInterrupt can get lost in a call that is abandoned
            raise KeyboardInterrupt from None
        raise RuntimeError(f"{program.path} gave no report (status {status}). {logged}") from None
    if serve and "verdict" in report and "for_tests" not in report:
        raise RuntimeError(f"The mrdt command is older than this package. {HOW_TO_GET_IT}")
    if "error" in report or status == 2:  # status 2 beside a report means that a file could not be written
        raise UsageError(report.get("error") or f"{logged}\n{report['text']}")
    return report
