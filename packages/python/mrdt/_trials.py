"""Runs pieces of work under a time limit, and gathers what each one tells."""
import contextlib
import json
import math
import os
import select
import subprocess
import sys
import tempfile
from typing import Any, Callable

from . import _observer
from ._environment import at_start
from ._errors import Abandoned
from ._interrupter import Interrupter
from ._observer import Tell, teller
from ._processes import LOOK_AGAIN_MS, Fork, now, started

Outcome = dict[str, Any]
"""All that the work has told. It also has "died" if its process has ended, and "stuck" if its time ran out."""


class Trial:
    def __init__(self, deadline: float, seconds_once_reached: float | None = None) -> None:
        """The deadline may be infinite. Work that has told "reached" may then have a limit of its own."""
        self._outcome: Outcome = {}
        self._deadline = deadline
        self._seconds_once_reached = seconds_once_reached

    def _hear(self, news: dict[str, Any]) -> None:
        if news.get("reached") and self._seconds_once_reached is not None:
            self._deadline = now() + self._seconds_once_reached
        self._outcome |= news

    def in_this_process(self, work: Callable[[Tell], object]) -> Outcome:
        is_overdue = None if self._deadline == math.inf else lambda: now() > self._deadline
        try:
            Interrupter(is_overdue).run(lambda: work(self._hear))
        except Abandoned:
            self._outcome["stuck"] = True
        return dict(self._outcome)

    def in_a_fork(self, work: Callable[[Tell], object]) -> Outcome:
        def work_silently(descriptor: int) -> None:
            sys.stdout = sys.stderr = open(os.devnull, "w")
            for stream in (1, 2):
                os.dup2(sys.stderr.fileno(), stream)
            work(teller(descriptor))

        return self._of_a_child(lambda descriptor: contextlib.closing(Fork(lambda: work_silently(descriptor))))

    def of_a_test(self, text: str, path: str, failing_line: int, hash_seed: int) -> Outcome:
        """Runs the text in a new Python, as if it were the file at that path."""
        def start(descriptor: int) -> contextlib.AbstractContextManager[object]:
            args = [sys.executable, "-B", "-P", _observer.__file__, path, str(failing_line), str(descriptor)]
            # A copied function may hold a breakpoint, at which nobody could type.
            environment = at_start() | {"PYTHONHASHSEED": str(hash_seed), "PYTHONBREAKPOINT": "0"}
            return started(args, [descriptor], leads_group=True, env=environment, stdin=script,
                           stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

        with tempfile.TemporaryFile() as script:
            script.write(text.encode())
            script.seek(0)
            return self._of_a_child(start)

    def _of_a_child(self, start: Callable[[int], contextlib.AbstractContextManager[object]]) -> Outcome:
        """`start` gets the descriptor to which the child tells."""
        with contextlib.ExitStack() as stack:
            reading, writing = os.pipe()
            stack.callback(os.close, reading)
            try:
                stack.enter_context(start(writing))
            finally:
                os.close(writing)
            self._listen(reading)
        return self._outcome

    def _listen(self, descriptor: int) -> None:
        poll, partial = select.poll(), b""
        poll.register(descriptor, select.POLLIN)
        while self._outcome.keys() <= {"reached"}:
            if poll.poll(LOOK_AGAIN_MS):
                received = os.read(descriptor, 1 << 16)
                *lines, partial = (partial + received).split(b"\n")
                for news in map(json.loads, lines) if received else [{"died": True}]:
                    self._hear(news)
            elif now() > self._deadline:
                self._outcome["stuck"] = True
