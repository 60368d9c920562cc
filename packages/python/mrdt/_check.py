"""The functions that a test calls."""
import os
import socket
import tempfile
from typing import Any, Literal, TypedDict, Unpack

from ._binding import Binding
from ._command import flags_of, run_command
from ._failure import error_for
from ._server import Server
from ._subject import Immutable, Live

Path = str | os.PathLike[str]
Report = dict[str, Any]
"""What the command's `--json` prints."""

# pytest and unittest leave the frames of this module out of a failure's traceback.
__tracebackhide__ = __unittest = True


class Options(TypedDict, total=False):
    name: str
    """What reports and files call the subject."""
    failures: Path | None
    """The folder for a failure's history and reproduction: by default `mrdt_failures`, and with None there is none."""
    quiet: bool
    """Do not print the bound of a check that holds. The rest are the options of the `mrdt` command."""
    engine: Literal["exhaustive", "closure", "random"]
    seed: int
    histories: int
    steps: int
    branches: int
    updates: int
    values: int
    model: Literal["nested", "single-base", "criss-cross"]
    fast_forward: bool
    linearizable: bool
    jobs: int
    time: float
    call_timeout: float
    html: Path
    dot: Path
    junit: Path


def _run(command: str, subject: Live[Any] | Immutable[Any], options: Options, paths: list[str]) -> Report:
    binding = Binding(subject)
    if binding.spec_name:
        for spec in run_command("list", [])["specs"]:  # the command suggests a name for one that it does not know
            if spec["name"] == binding.spec_name.lower():
                binding.require_operations_of(spec)
    settings: dict[str, object] = {"name": "the subject"}
    settings |= {name: value for name, value in options.items() if name not in ("failures", "quiet")}
    settings["spec"] = binding.spec_name or ("adapter" if binding.has_own_spec else "none")
    with tempfile.TemporaryDirectory(prefix="mrdt-") as folder, socket.socket(socket.AF_UNIX) as listener:
        path = os.path.join(folder, "socket")
        listener.bind(path)
        listener.listen()
        server = Server(listener, binding, keeps_to_domains=command != "replay")
        report: Report = run_command(command, flags_of({"connect": path, **settings}) + paths, server.serve_until)
    if report["verdict"] != "holds":
        raise error_for(report, binding, options.get("failures", "mrdt_failures"))
    if not options.get("quiet"):
        notes = "".join(f"Note: {note}\n" for note in report["notes"])
        files = "".join(one["text"] for one in report.get("files", [report]))
        print(report["summary"] + notes if report["summary"] else files, end="")
    return report


def check(subject: Live[Any] | Immutable[Any], **options: Unpack[Options]) -> Report:
    """Searches for a history on which the subject fails, and shrinks it. Raises `CheckError` unless it holds."""
    return _run("check", subject, options, [])


def replay(subject: Live[Any] | Immutable[Any], path: Path, **options: Unpack[Options]) -> Report:
    """Runs a history file, a folder of them, or an editing trace."""
    return _run("replay", subject, options, ["--", os.fspath(path)])


def shrink(subject: Live[Any] | Immutable[Any], path: Path, **options: Unpack[Options]) -> Report:
    """Runs a history file or an editing trace, and shrinks its failure."""
    return _run("shrink", subject, options, ["--", os.fspath(path)])
