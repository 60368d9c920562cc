"""Lets a check's progress pass pytest's capture. pytest loads this module through the package's entry point."""
import os
from typing import Any

from . import _console

_STDERR = 2


def pytest_configure(config: Any) -> None:
    """pytest suspends its capture during this hook, so the descriptor is the real one, also in a worker of xdist."""
    if config.getoption("capture", "no") == "no":
        return
    earlier = _console.uncaptured_stderr
    stream = _console.uncaptured_stderr = open(os.dup(_STDERR), "w", errors="backslashreplace")

    def restore() -> None:
        _console.uncaptured_stderr = earlier
        stream.close()

    config.add_cleanup(restore)
