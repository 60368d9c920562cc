"""Serves a subject in the test's own process, for one that needs the test's threads."""
import contextlib
import contextvars
import ctypes
import select
import signal
import socket
import threading
from types import FrameType
from typing import Any, Callable

from ._adapter import Adapter
from ._errors import Abandoned
from ._processes import LOOK_AGAIN_MS, now

# The command also hangs up on calls that are only not needed. To interrupt those could leave a lock held.
_SECONDS_TO_FINISH = 0.5


def _pause() -> None:
    select.poll().poll(LOOK_AGAIN_MS)


class Interrupter:
    """Runs a function, and interrupts it once it is overdue."""

    def __init__(self, is_overdue: Callable[[], bool]) -> None:
        self._is_overdue = is_overdue
        self._raised: list[BaseException] = []

    def raise_pending(self) -> None:
        """Raises what one of the test's signal handlers has raised, since the subject may have caught it."""
        if self._raised:
            raise self._raised[0]

    def run(self, work: Callable[[], object]) -> None:
        """Raises `Abandoned` if the work was interrupted."""
        if threading.current_thread() is threading.main_thread():
            self._run_here(work)
        else:
            self._run_aside(work)
        self.raise_pending()

    def _noting(self, handler: Callable[..., Any]) -> Callable[[int, FrameType | None], None]:
        def handle(number: int, frame: FrameType | None) -> None:
            try:
                handler(number, frame)
            except BaseException as error:
                self._raised.append(error)
                raise

        return handle

    def _run_here(self, work: Callable[[], object]) -> None:
        """The work stays on this thread, which objects such as a sqlite3 connection are bound to."""
        is_running = [True]

        def interrupt(*_: object) -> None:
            if is_running and self._is_overdue():
                raise Abandoned

        def watch() -> None:
            while is_running:
                _pause()
                if is_running and self._is_overdue():
                    signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGURG)

        handlers: dict[int, Any] = {number: handler for number in signal.valid_signals()
                                    if callable(handler := signal.getsignal(number))}
        replaced = {number: self._noting(handler) for number, handler in handlers.items()} | {signal.SIGURG: interrupt}
        handlers.setdefault(signal.SIGURG, signal.getsignal(signal.SIGURG) or signal.SIG_DFL)
        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            for number, replacement in replaced.items():
                signal.signal(number, replacement)
            work()
        finally:
            is_running.clear()
            watcher.join()
            for number, original in handlers.items():
                if signal.getsignal(number) is replaced[number]:
                    signal.signal(number, original)

    def _run_aside(self, work: Callable[[], object]) -> None:
        """Only the main thread gets signals, so any other leaves the work to a thread that it can abandon."""
        def run() -> None:
            try:
                work()
            except Abandoned:
                pass
            except BaseException as error:
                self._raised.append(error)

        worker = threading.Thread(target=contextvars.copy_context().run, args=[run], daemon=True)
        worker.start()
        while worker.is_alive():
            _pause()
            if self._is_overdue():
                ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(worker.ident or 0),
                                                           ctypes.py_object(Abandoned))
                raise Abandoned


class InProcessServer:
    def __init__(self, new_adapter: Callable[[], Adapter]) -> None:
        self._new_adapter = new_adapter
        self._adapters: dict[socket.socket, Adapter] = {}
        self._call: tuple[socket.socket, float] | None = None
        """The connection whose call is running, and since when."""
        self._interrupter = Interrupter(self._is_overdue)

    def serve(self, listener: socket.socket, is_over: Callable[[], bool]) -> None:
        try:
            while not is_over():
                try:
                    self._interrupter.run(lambda: self._serve_until_interrupted(listener, is_over))
                except Abandoned:
                    if self._call:
                        self._close(self._call[0])
                    self._call = None
        finally:
            for connection in list(self._adapters):
                self._close(connection)

    def _is_overdue(self) -> bool:
        call = self._call
        if call is None or now() - call[1] < _SECONDS_TO_FINISH:
            return False
        poll = select.poll()
        poll.register(call[0], select.POLLHUP)
        return bool(poll.poll(0))

    def _serve_until_interrupted(self, listener: socket.socket, is_over: Callable[[], bool]) -> None:
        while True:
            poll = select.poll()
            for one in [listener, *self._adapters]:
                poll.register(one, select.POLLIN)
            ready = {descriptor for descriptor, _ in poll.poll(LOOK_AGAIN_MS)}
            if not ready and is_over():
                return
            for connection in list(self._adapters):
                if connection.fileno() in ready and not self._answer(connection):
                    self._close(connection)
            if listener.fileno() in ready:
                connection = listener.accept()[0]
                connection.settimeout(None)
                self._adapters[connection] = self._new_adapter()

    def _answer(self, connection: socket.socket) -> bool:
        """Gives False once the command has hung up."""
        with contextlib.suppress(ConnectionError):
            received = connection.recv(1 << 16)
            self._call = connection, now()
            for reply in self._adapters[connection].replies_to(received):
                self._interrupter.raise_pending()
                if connection not in self._adapters:
                    raise Abandoned  # the subject has caught the first one
                connection.sendall(reply)
                self._call = connection, now()
            self._call = None
            return bool(received)
        self._call = None
        return False

    def _close(self, connection: socket.socket) -> None:
        self._adapters.pop(connection, None)
        connection.close()
