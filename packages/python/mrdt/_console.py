"""Writes lines that the author must see at once, even while a test runner captures the test's output."""
import contextlib
import sys
from typing import TextIO

uncaptured_stderr: TextIO | None = None
"""The pytest plugin sets this while pytest captures output."""


def show(line: str) -> None:
    with contextlib.suppress(OSError, ValueError):  # a closed stream must not cost the verdict
        # `unittest --buffer` replaces only sys.stderr.
        print(line, file=uncaptured_stderr or sys.__stderr__ or sys.stderr, flush=True)


def show_if_captured(line: str) -> None:
    """For a line that is also printed in the usual way."""
    if uncaptured_stderr:
        show(line)
