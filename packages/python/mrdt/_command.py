"""Runs the `mrdt` command, which does all the searching and shrinking."""
import json
import os
import subprocess
import tempfile
from typing import Any, Callable, Mapping

from ._subject import UsageError

_HOW_TO_GET_IT = ("In a checkout of mrdt, `scripts/run --version` builds it as build/bin/mrdt. "
                  "Put that on the PATH, or set MRDT_COMMAND to its path. It runs on Linux.")


def flags_of(options: Mapping[str, object]) -> list[str]:
    """`fast_forward=True, seed=2` gives `--fast-forward --seed=2`. The command refuses what it does not know."""
    return ["--" + name.replace("_", "-") + ("" if value is True else f"={value}")
            for name, value in options.items() if value is not None and value is not False]


def run_command(command: str, args: list[str], meanwhile: Callable[[Callable[[], bool]], None] | None = None) -> Any:
    """Gives what the command prints with `--json`. `meanwhile` gets a function that tells whether it has ended."""
    program = os.environ.get("MRDT_COMMAND") or "mrdt"
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as log:
        try:
            process = subprocess.Popen([program, command, "--json", *args], stdout=output, stderr=log)
        except (FileNotFoundError, PermissionError):
            where = "on the PATH" if program == "mrdt" else f"at {program}, where MRDT_COMMAND points"
            raise FileNotFoundError(f"Found no mrdt command {where}. {_HOW_TO_GET_IT}") from None
        try:
            if meanwhile:
                meanwhile(lambda: process.poll() is not None)
            status = process.wait()
        finally:
            process.kill()
            process.wait()
        output.seek(0)
        log.seek(0)
        printed, logged = output.read(), log.read().decode(errors="replace")
    try:
        report = json.loads(printed)
    except ValueError:
        raise RuntimeError(f"{program} gave no report (status {status}). {logged}") from None
    if "has no option '--connect" in report.get("error", ""):
        raise RuntimeError(f"The mrdt command is older than this package. {_HOW_TO_GET_IT}")
    if "error" in report or status == 2:  # status 2 beside a report means that a file could not be written
        raise UsageError(report.get("error") or f"{logged}\n{report['text']}")
    return report
