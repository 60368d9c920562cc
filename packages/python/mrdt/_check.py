"""The functions that a test calls."""
import contextlib
import dataclasses
import os
from typing import Any, Mapping, Unpack

from ._binding import Binding
from ._command import run_command
from ._console import show_if_captured
from ._errors import UsageError, insist
from ._failure import error_for, notes_missing_from
from ._merges import HOW_TO_WRITE
from ._options import OUTPUTS, Options, Path, checked_options
from ._progress import Progress
from ._session import Report, Session
from ._subject import Immutable, Live

# pytest and unittest leave the frames of this module out of a failure's traceback.
__tracebackhide__ = __unittest = True

_MEMBERS = {member.name for kind in (Immutable, Live) for member in dataclasses.fields(kind)}


def _refuse_if_it_holds_without_a_base(command: str, binding: Binding, options: dict[str, Any],
                                       paths: list[str], progress: Progress) -> None:
    """A merge such as `(*states)` has been given three states. Its failure is no verdict if two are meant."""
    without_outputs = {name: value for name, value in options.items() if name not in OUTPUTS}
    try:
        without_base = Binding(binding.subject, prefers_base=False)
        with contextlib.closing(Session(without_base, without_outputs, progress)) as session:
            holds = session.report(command, paths)["verdict"] == "holds"
    except UsageError:
        return
    insist(not holds, f"{binding.merges[0].place} could take two states or three, and holds only with two. "
           + HOW_TO_WRITE)


def _print_pass(report: Report, name: str) -> None:
    text = report["summary"] or "".join(one["text"] for one in report.get("files", [report]))
    print(text + "".join(f"{note}\n" for note in notes_missing_from(text, report)), end="")
    for note in report["notes"]:
        if ".history" in note:  # a skipped file guards nothing, and pytest hides the output of a test that passes
            show_if_captured(f"mrdt: {name}: {note}")


def _run(command: str, subject: Live[Any] | Immutable[Any], given: Mapping[str, Any], path: Path | None) -> Report:
    binding = Binding(subject)
    options = checked_options(given, _MEMBERS, subject.spec)
    insist(command == "check" or isinstance(path, (str, bytes, os.PathLike)),
           f"{command} takes the path of a history file after the subject, and got {path!r:.60}")
    paths = [] if path is None else [os.fsdecode(path)]
    if binding.spec_name:
        for spec in run_command("list", [])["specs"]:  # the command suggests a name for one that it does not know
            if spec["name"] == binding.spec_name.lower():
                binding.require_operations_of(spec)
    progress = Progress(options["name"], options.get("quiet", False))
    with contextlib.closing(Session(binding, options, progress)) as session:
        report = session.report(command, paths)
        if report["verdict"] == "fails" and binding.base_is_uncertain:
            _refuse_if_it_holds_without_a_base(command, binding, options | {"seed": report["seed"]}, paths, progress)
        if report["verdict"] != "holds":
            raise error_for(report, session)
    if not options.get("quiet"):
        _print_pass(report, options["name"])
    return report


def check(subject: Live[Any] | Immutable[Any], **options: Unpack[Options]) -> Report:
    """Searches for a history on which the subject fails, and shrinks it. Raises `CheckError` unless it holds."""
    return _run("check", subject, options, None)


def replay(subject: Live[Any] | Immutable[Any], path: Path, **options: Unpack[Options]) -> Report:
    """Runs a history file, a folder of them, or an editing trace."""
    return _run("replay", subject, options, path)


def shrink(subject: Live[Any] | Immutable[Any], path: Path, **options: Unpack[Options]) -> Report:
    """Runs a history file or an editing trace, and shrinks its failure."""
    return _run("shrink", subject, options, path)
