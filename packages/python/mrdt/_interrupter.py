"""Interrupts a function that runs in the test's own process, where no fork can be killed in its place."""
import contextvars
import ctypes
import select
import signal
import threading
from types import FrameType
from typing import Any, Callable

from ._errors import Abandoned, DebuggerQuit
from ._processes import LOOK_AGAIN_MS


def _pause() -> None:
    select.poll().poll(LOOK_AGAIN_MS)


class Interrupter:
    """Runs a function, and interrupts it once it is overdue."""

    def __init__(self, is_overdue: Callable[[], bool] | None) -> None:
        """With None, the function is never interrupted, so it may pause in a debugger."""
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
        elif self._is_overdue:
            self._run_aside(work, self._is_overdue)
        else:
            work()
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
        is_overdue = self._is_overdue
        is_running = [True]

        def must_interrupt() -> bool:
            return bool(is_running and is_overdue and is_overdue())

        def interrupt(*_: object) -> None:
            if must_interrupt():
                raise Abandoned

        def watch() -> None:
            while is_running and is_overdue:
                _pause()
                if must_interrupt():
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

    def _run_aside(self, work: Callable[[], object], is_overdue: Callable[[], bool]) -> None:
        """Only the main thread gets signals, so any other leaves the work to a thread that it can abandon."""
        def run() -> None:
            try:
                work()
            except DebuggerQuit as quitting:
                self._raised.append(quitting)
            except Abandoned:
                pass
            except BaseException as error:
                self._raised.append(error)

        worker = threading.Thread(target=contextvars.copy_context().run, args=[run], daemon=True)
        worker.start()
        while worker.is_alive():
            _pause()
            if is_overdue():
                ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(worker.ident or 0),
                                                           ctypes.py_object(Abandoned))
                raise Abandoned
