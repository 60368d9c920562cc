"""Child processes that cannot outlive the test, however it ends, and a clock that a test does not fake."""
import contextlib
import faulthandler
import fcntl
import os
import signal
import sys
import traceback
import warnings
from typing import Callable, NoReturn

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
    """A pipe that only the test's process can write to. When that end closes, the kernel kills the child.

    This needs no signal handler, so the test keeps its own, and it works after a SIGKILL too.
    """

    def __init__(self) -> None:
        self.childs_end, self.held_end = os.pipe()
        _held_ends.add(self.held_end)

    def tie(self, target: int) -> None:
        """`target` is the id of a process, or minus that of a process group."""
        fcntl.fcntl(self.childs_end, fcntl.F_SETOWN, target)
        fcntl.fcntl(self.childs_end, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(self.childs_end, fcntl.F_SETFL, os.O_ASYNC)

    def cut(self) -> None:
        _held_ends.discard(self.held_end)
        os.close(self.held_end)


class Fork:
    """Runs a function in a fork of the test's process. The fork leads a process group, and all of that ends with it."""

    def __init__(self, work: Callable[[], object], may_execute: bool = False) -> None:
        """With `may_execute`, the work may replace the fork's program."""
        parent = os.getpid()
        self._lifeline = Lifeline()
        self.ending = self._lifeline.held_end
        """`poll` reports an error for this descriptor once the fork has ended."""
        for stream in (sys.stdout, sys.stderr):
            with contextlib.suppress(Exception):
                stream.flush()  # or the fork would print it again
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # of forks beside threads, which the caller handles
            self.pid = os.fork()
        if self.pid == 0:
            self._run(work, parent, may_execute)
        os.close(self._lifeline.childs_end)

    def _run(self, work: Callable[[], object], parent: int, may_execute: bool) -> NoReturn:
        try:
            os.setpgid(0, 0)
            self._lifeline.tie(-os.getpid())
            os.set_inheritable(self._lifeline.childs_end, may_execute)
            faulthandler.disable()  # or pytest would print a page for each crash that shrinking tries
            signal.set_wakeup_fd(-1)
            signal.signal(signal.SIGTTOU, signal.SIG_IGN)  # it may still print, outside the terminal's process group
            for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
                signal.signal(number, signal.SIG_DFL)
            if os.getppid() == parent:  # otherwise the test ended before the lifeline was tied
                work()
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(0)

    def is_asleep(self) -> bool:
        with contextlib.suppress(OSError), open(f"/proc/{self.pid}/stat", "rb") as status:
            return status.read().rpartition(b")")[2].split()[0] == b"S"
        return False

    def end(self) -> int:
        """Gives the number of the signal that ended the fork, or 0."""
        for kill in (os.killpg, os.kill):
            with contextlib.suppress(ProcessLookupError):
                kill(self.pid, signal.SIGKILL)
        self._lifeline.cut()
        try:
            status = os.waitpid(self.pid, 0)[1]
        except ChildProcessError:
            return 0  # the test ignores SIGCHLD, or has collected the fork itself
        return os.WTERMSIG(status) if os.WIFSIGNALED(status) else 0
