"""Finds the `mrdt` command: where MRDT_COMMAND points, or else inside this package, or else on the PATH."""
import os
import shutil
from typing import Iterator, NamedTuple

HOW_TO_GET_IT = ("Install the wheel of mrdt for this platform, which has the command inside. Or, in a checkout of "
                 "mrdt, `scripts/run --version` builds it as build/bin/mrdt: put that on the PATH, or set "
                 "MRDT_COMMAND to its path.")

_OWN_COMMAND = os.path.join(os.path.dirname(os.path.abspath(__file__)), "bin", "mrdt")
_SCRIPTS_TRIED = "MRDT_SCRIPTS_TRIED"
"""The variable in which `python -m mrdt` lists the scripts that it has run. One that leads back to it, as a shim of
pyenv does, is then not run again."""


class Program(NamedTuple):
    path: str
    origin: str
    """How it was found, for messages."""

    def error_for(self, problem: OSError) -> FileNotFoundError:
        if isinstance(problem, FileNotFoundError) and not os.path.exists(self.path):
            return FileNotFoundError(f"Found no mrdt command at {self.path}, {self.origin}. {HOW_TO_GET_IT}")
        return FileNotFoundError(f"Cannot run the mrdt command at {self.path}, {self.origin}: {problem.strerror}. "
                                 f"It must be executable, and built for this platform. {HOW_TO_GET_IT}")

    def environment(self) -> dict[str, str]:
        """That in which `python -m mrdt` runs it."""
        if not _start_of_script(self.path):
            return dict(os.environ)
        return os.environ | {_SCRIPTS_TRIED: os.pathsep.join([*_scripts_tried(), os.path.realpath(self.path)])}


def find_program() -> Program:
    """Raises `FileNotFoundError` if there is none."""
    for program in _candidates():
        if not _leads_back_here(program.path):
            return program
    raise FileNotFoundError(f"Found no mrdt command on the PATH, and this package has none inside. {HOW_TO_GET_IT}")


def _candidates() -> Iterator[Program]:
    if given := os.environ.get("MRDT_COMMAND"):
        yield Program(shutil.which(given) or given, "where MRDT_COMMAND points")
    if os.path.isfile(_OWN_COMMAND):
        yield Program(_OWN_COMMAND, "inside this package")
    for folder in os.get_exec_path():
        if found := shutil.which("mrdt", path=folder or os.curdir):
            yield Program(found, "on the PATH")


def _leads_back_here(path: str) -> bool:
    """Installing this package puts a script named `mrdt` on the PATH, which only looks for the command again."""
    return b"mrdt.__main__" in _start_of_script(path) or os.path.realpath(path) in _scripts_tried()


def _scripts_tried() -> list[str]:
    return [path for path in os.environ.get(_SCRIPTS_TRIED, "").split(os.pathsep) if path]


def _start_of_script(path: str) -> bytes:
    """Empty if the file is no script."""
    try:
        with open(path, "rb") as file:
            start = file.read(4096)
    except OSError:
        return b""
    return start if start.startswith(b"#!") else b""
