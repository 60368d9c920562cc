"""Serves a subject in forks of the test's process, one for each connection. So the subject's functions keep their
closures and mocks, and a hang or a crash ends only that fork."""
import contextlib
import itertools
import mmap
import os
import select
import signal
import socket
import sys
from typing import Callable

from ._adapter import Adapter
from ._errors import DebuggerQuit, UsageError, insist
from ._ledger import Ledger
from ._processes import LOOK_AGAIN_MS, Fork, now
from ._system import has_other_threads, is_asleep

_searches = itertools.count()
_SECONDS_UNTIL_STALLED = 0.25
_CALLS, _CAN_BE_INTERRUPTED = range(2)
_NO_DEBUGGER = ("a debugger cannot reach your functions, since they run in a fork of the test's process: "
                "pass in_process=True")


class NeedsThreads(Exception):
    """A call sleeps in a fork, perhaps waiting for a thread that only the test's process has."""


def _refuse_breakpoint(*_: object, **__: object) -> None:
    """A fork cannot read the terminal, so a debugger would look like a hang or a crash of the subject."""
    insist(os.environ.get("PYTHONBREAKPOINT") == "0", _NO_DEBUGGER)


class _Worker:
    def __init__(self, connection: socket.socket, work: Callable[["_Worker"], None]) -> None:
        self.connection = connection
        self.shared = memoryview(mmap.mmap(-1, 16)).cast("q")
        """The fork writes this. Its count of calls is negative while it waits for a request."""
        self.calls_seen, self.seen_since = 0, now()
        self.is_stalled = False
        self.fork = Fork(lambda: work(self))


class ForkingServer:
    def __init__(self, new_adapter: Callable[[], Adapter], ledger: Ledger) -> None:
        self.lacks_threads = has_other_threads()
        """The test has threads, and a fork has none of them."""
        self.has_died, self.fatal_signal = False, 0
        """Whether a call has ended its process, and the signal that did so, if any."""
        self.was_uninterruptible = False
        """A call has hung where no signal handler could run."""
        self._new_adapter = new_adapter
        self._ledger = ledger
        self._mistake = "the first mistake in search", next(_searches)
        self._workers: list[_Worker] = []

    def serve(self, listener: socket.socket, is_over: Callable[[], bool]) -> None:
        """Raises `NeedsThreads`, and the `UsageError` of any fork."""
        try:
            while not is_over():
                self._handle_events(listener)
                for worker in self._workers if self.lacks_threads else ():
                    self._watch(worker)
        finally:
            while self._workers:
                self._end(self._workers[0], has_died=False)
        self._raise_any_mistake()

    def _raise_any_mistake(self) -> None:
        if mistake := self._ledger.get(self._mistake):
            raise UsageError(mistake)

    def _handle_events(self, listener: socket.socket) -> None:
        poll = select.poll()
        poll.register(listener, select.POLLIN)
        for worker in self._workers:
            poll.register(worker.connection, select.POLLHUP)
            poll.register(worker.fork.ending, select.POLLIN)
        ready = {descriptor for descriptor, _ in poll.poll(LOOK_AGAIN_MS)}
        for worker in list(self._workers):
            if ready & {worker.connection.fileno(), worker.fork.ending}:
                self._end(worker, has_died=worker.fork.ending in ready)
                self._raise_any_mistake()
        if listener.fileno() in ready:
            self._workers.append(_Worker(listener.accept()[0], lambda worker: self._work(worker, listener)))

    def _watch(self, worker: _Worker) -> None:
        calls = worker.shared[_CALLS]
        if calls != worker.calls_seen or calls <= 0:
            worker.calls_seen, worker.seen_since, worker.is_stalled = calls, now(), False
        elif now() - worker.seen_since > _SECONDS_UNTIL_STALLED:
            if is_asleep(worker.fork.pid) and worker.shared[_CALLS] == calls:
                raise NeedsThreads
            if not worker.is_stalled:
                worker.is_stalled, worker.shared[_CAN_BE_INTERRUPTED] = True, False
                os.kill(worker.fork.pid, signal.SIGURG)

    def _work(self, worker: _Worker, listener: socket.socket) -> None:
        for inherited in [listener, *(other.connection for other in self._workers)]:
            inherited.close()
        connection, shared, calls = worker.connection, worker.shared, 0
        signal.signal(signal.SIGURG, lambda *_: shared.__setitem__(_CAN_BE_INTERRUPTED, True))
        sys.breakpointhook = _refuse_breakpoint
        connection.settimeout(None)
        try:
            adapter = self._new_adapter()
            with contextlib.suppress(ConnectionError):  # the command may hang up at any time
                while received := connection.recv(1 << 16):
                    shared[_CALLS] = calls = calls + 1
                    for reply in adapter.replies_to(received):
                        shared[_CALLS] = -1
                        connection.sendall(reply)
                        shared[_CALLS] = calls = calls + 1
                    shared[_CALLS] = -1
            shared[_CALLS] = -1
        except UsageError as error:
            self._ledger.claim(self._mistake, str(error))
        except DebuggerQuit:
            self._ledger.claim(self._mistake, _NO_DEBUGGER)

    def _end(self, worker: _Worker, has_died: bool) -> None:
        self._workers.remove(worker)
        ending_signal = worker.fork.close()
        worker.connection.close()
        if has_died and worker.shared[_CALLS] > 0:
            self.has_died, self.fatal_signal = True, ending_signal
        self.was_uninterruptible |= worker.is_stalled and not worker.shared[_CAN_BE_INTERRUPTED]
