"""All that differs between systems. Each function has a way for Linux, and a portable one for macOS and the rest."""
import contextlib
import fcntl
import os
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from typing import Callable, Iterator, NamedTuple

IS_LINUX = sys.platform == "linux"
FORKING_IS_SAFE = sys.platform != "darwin"
"""The system libraries of macOS start threads of their own, and may crash in a fork."""

_LONGEST_SOCKET_PATH = 103
_environment_at_import = dict(os.environ)


class Listener(NamedTuple):
    socket: socket.socket
    flags: list[str]
    """They tell the command how to connect."""
    descriptors: list[int]
    """The command must inherit these."""


def listening() -> contextlib.AbstractContextManager[Listener]:
    """A listening socket that leaves no file behind, even if the test is killed."""
    return _nameless_socket() if IS_LINUX else _named_socket()


@contextlib.contextmanager
def _nameless_socket() -> Iterator[Listener]:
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
        yield Listener(listener, [f"--connect=/proc/self/fd/{descriptor}"], [descriptor])


@contextlib.contextmanager
def _named_socket() -> Iterator[Listener]:
    fits = len(os.fsencode(os.path.join(tempfile.gettempdir(), "mrdt-12345678", "socket"))) <= _LONGEST_SOCKET_PATH
    # The command removes the folder too, so that it goes even if the test is killed.
    with (tempfile.TemporaryDirectory(prefix="mrdt-", dir=None if fits else "/tmp") as folder,
          socket.socket(socket.AF_UNIX) as listener):
        path = os.path.join(folder, "socket")
        listener.bind(path)
        listener.listen()
        yield Listener(listener, [f"--connect={path}", "--remove-socket"], [])


def kill_at_end_of_pipe(reading_end: int, target: int) -> Callable[[], None]:
    """Has the target killed once the pipe's writing end is closed. Call the result before you close that yourself.

    `target` is the id of a process that holds the reading end, or minus the id of its process group.
    """
    if IS_LINUX:
        fcntl.fcntl(reading_end, fcntl.F_SETOWN, target)
        fcntl.fcntl(reading_end, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(reading_end, fcntl.F_SETFL, os.O_ASYNC)
        return lambda: None
    # In a session of its own, the watcher gets none of the signals that a terminal sends to the test.
    watcher = subprocess.Popen(["/bin/sh", "-c", f"read -r _; kill -s KILL -- {target}"], stdin=reading_end,
                               stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, start_new_session=True)

    def dismiss() -> None:  # another process may soon get the target's id
        watcher.kill()
        watcher.wait()

    return dismiss


def is_asleep(pid: int) -> bool:
    """Whether the process waits for something, and does not compute."""
    with contextlib.suppress(OSError):
        if IS_LINUX:
            with open(f"/proc/{pid}/stat", "rb") as status:
                return status.read().rpartition(b")")[2].split()[0] == b"S"
        state = subprocess.run(["/bin/ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout
        return state.strip().startswith((b"S", b"I"))
    return False


def has_other_threads() -> bool:
    """The portable way misses the threads that a C library has started."""
    return (len(os.listdir("/proc/self/task")) if IS_LINUX else threading.active_count()) > 1


def first_environment() -> dict[str, str]:
    """The environment that this process was started with. The portable way knows only that of the package's import."""
    if not IS_LINUX:
        return dict(_environment_at_import)
    with open("/proc/self/environ", "rb") as file:
        entries = [os.fsdecode(entry).partition("=") for entry in file.read().split(b"\0")]
    return {name: value for name, equals, value in entries if name and equals}
