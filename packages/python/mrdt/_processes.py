"""Child processes that cannot outlive the test, however it ends, and a clock that a test does not fake."""
import contextlib
import faulthandler
import os
import signal
import socket
import subprocess
import sys
import traceback
import warnings
from typing import Any, Callable, Iterator, NoReturn

from ._system import kill_at_end_of_pipe

LOOK_AGAIN_MS = 10

_held_ends: set[int] = set()


def _let_go() -> None:
    while _held_ends:
        os.close(_held_ends.pop())


os.register_at_fork(after_in_child=_let_go)


def now() -> float:
    """Seconds since some moment. Tests patch and freeze the module `time`, and leave this clock alone."""
    return os.times().elapsed


class Lifeline:
    """A pipe that only the test's process can write to. When that end closes, the child is killed.

    This needs no signal handler, so the test keeps its own, and it works after a SIGKILL too.
    """

    def __init__(self) -> None:
        self.childs_end, self._held_end = os.pipe()
        self._untie: Callable[[], None] = lambda: None
        _held_ends.add(self._held_end)

    def tie(self, target: int) -> None:
        """`target` is the id of a process, or minus that of a process group."""
        self._untie = kill_at_end_of_pipe(self.childs_end, target)

    def cut(self) -> None:
        self._untie()
        _held_ends.discard(self._held_end)
        os.close(self.childs_end)
        os.close(self._held_end)


def _kill_with_its_group(pid: int) -> None:
    for kill in (os.killpg, os.kill):
        with contextlib.suppress(ProcessLookupError, PermissionError):  # macOS refuses a group that has only ended
            kill(pid, signal.SIGKILL)


@contextlib.contextmanager
def started(args: list[str], descriptors: list[int], leads_group: bool = False,
            **settings: Any) -> Iterator["subprocess.Popen[bytes]"]:
    """Runs a program until the block ends. With `leads_group`, the processes that it starts end with it."""
    lifeline = Lifeline()
    with contextlib.ExitStack() as stack:
        stack.callback(lifeline.cut)
        process = subprocess.Popen(args, pass_fds=[lifeline.childs_end, *descriptors],
                                   process_group=0 if leads_group else None, **settings)
        stack.callback(process.wait)
        stack.callback((lambda: _kill_with_its_group(process.pid)) if leads_group else process.kill)
        lifeline.tie(-process.pid if leads_group else process.pid)
        yield process


class Fork:
    """Runs a function in a fork of the test's process. The fork leads a process group, and all of that ends with it."""

    def __init__(self, work: Callable[[], object]) -> None:
        self._lifeline = Lifeline()
        self._channel, forks_end = socket.socketpair()
        self.ending = self._channel.fileno()
        """This descriptor becomes readable once the fork has ended."""
        for stream in (sys.stdout, sys.stderr):
            with contextlib.suppress(Exception):
                stream.flush()  # or the fork would print it again
        with forks_end:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", DeprecationWarning)  # of forks beside threads, which the caller handles
                self.pid = os.fork()
            if self.pid == 0:
                self._run(work, forks_end)
        with contextlib.suppress(ProcessLookupError, ConnectionError):  # somebody has killed it already
            os.setpgid(self.pid, self.pid)
            self._lifeline.tie(-self.pid)
            self._channel.send(b"tied")

    def _run(self, work: Callable[[], object], channel: socket.socket) -> NoReturn:
        try:
            self._channel.close()
            faulthandler.disable()  # or pytest would print a page for each crash that shrinking tries
            signal.set_wakeup_fd(-1)
            signal.signal(signal.SIGTTOU, signal.SIG_IGN)  # it may still print, outside the terminal's process group
            for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
                signal.signal(number, signal.SIG_DFL)
            channel.settimeout(None)
            if channel.recv(16):  # otherwise the test ended before the lifeline was tied
                work()
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(0)

    def close(self) -> int:
        """Ends the fork. Gives the number of the signal that ended it, or 0."""
        _kill_with_its_group(self.pid)
        self._lifeline.cut()
        self._channel.close()
        try:
            status = os.waitpid(self.pid, 0)[1]
        except ChildProcessError:
            return 0  # the test ignores SIGCHLD, or has collected the fork itself
        return os.WTERMSIG(status) if os.WIFSIGNALED(status) else 0
