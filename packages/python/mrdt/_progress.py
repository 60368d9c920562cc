"""Shows that a long check is still running, so that neither its author nor a CI service takes it for a hang."""
from typing import Callable

from ._console import show
from ._processes import now

_SECONDS_UNTIL_FIRST_LINE = 10
_MOST_SECONDS_OF_SILENCE = 25


class Progress:
    """It has no thread of its own, since a thread would make forks unsafe. Whoever waits calls `update`."""

    def __init__(self, name: str, is_quiet: bool = False, clock: Callable[[], float] = now,
                 write: Callable[[str], None] = show) -> None:
        self._name = name
        self._is_quiet = is_quiet
        self._clock = clock
        self._write = write
        self._start = clock()
        self._latest_line_at: float | None = None
        self._partial_line = b""

    def update(self, logged: bytes = b"") -> None:
        """`logged` is what the command has written to its stderr since the last update."""
        *lines, self._partial_line = (self._partial_line + logged).split(b"\n")
        seconds = self._clock() - self._start
        if self._is_quiet or seconds < _SECONDS_UNTIL_FIRST_LINE:
            return
        texts = [line.decode(errors="replace") for line in lines if line.strip()]
        if self._latest_line_at is None or not texts and seconds - self._latest_line_at >= _MOST_SECONDS_OF_SILENCE:
            texts.insert(0, f"still running after {seconds:.0f} s")
        for text in texts:
            self._write(f"mrdt: {self._name}: {text}")
            self._latest_line_at = seconds
