"""The environment variables that a test has changed. A written test starts without those changes."""
import os

from ._system import first_environment

Changes = dict[str, str | None]
"""New values by name. None means that the variable was removed."""

_OF_THE_RUNNER = ("PYTEST_", "PYTHONPATH", "PYTHONHASHSEED")


def at_start() -> dict[str, str]:
    """The environment that this process was started with, less its PYTHONPATH."""
    return {name: value for name, value in first_environment().items() if name != "PYTHONPATH"}


def changes_since_start() -> Changes:
    start = at_start()
    return {name: os.environ.get(name) for name in sorted({*start, *os.environ})
            if os.environ.get(name) != start.get(name) and not name.startswith(_OF_THE_RUNNER)}


def lines_that_make(changes: Changes) -> str:
    """A variable that the test has added can still be given another value from the shell."""
    start = at_start()
    return "".join(f"os.environ.pop({name!a}, None)\n" if value is None else
                   f"os.environ[{name!a}] = {value!a}\n" if name in start else
                   f"os.environ.setdefault({name!a}, {value!a})\n" for name, value in changes.items())
