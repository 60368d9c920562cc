"""Turns a verdict other than "holds" into an assertion error, and writes the failure's files."""
import hashlib
import os
import pathlib
import re
import shlex
import textwrap
from typing import Any

from ._binding import Binding
from ._reproduction import reproduction_text
from ._sources import Sources

_NOT_CONFIRMED = "The verdict is inconclusive: on new objects, the steps below do not fail every time."
_ABOUT_REPLAY = """\
mrdt rebuilds older states by replay, so the same calls must always give the same answers.
Look for a random id or a clock: take each id from the replica, and each timestamp from an update's `time`.
Look also for a sync that changes its source, and for a cache that a read fills and a later step does not clear."""


class CheckError(AssertionError):
    """A verdict other than "holds"."""

    report: dict[str, Any]
    """What the command's `--json` prints."""
    history: pathlib.Path | None = None
    reproduction: pathlib.Path | None = None


def _write_files(error: CheckError, binding: Binding, folder: pathlib.Path) -> str:
    """Gives what the error says of the files."""
    report, failure = error.report, error.report["failure"]
    # Two failures get two names, and the same failure keeps its name.
    digest = hashlib.sha256((failure["history"] + failure["message"]).encode(errors="replace")).hexdigest()[:8]
    name = re.sub(r"\W+", "_", report["subject"], flags=re.ASCII).strip("_")[:80] or "subject"
    stem = folder / f"{name}_{digest}"
    folder.mkdir(parents=True, exist_ok=True)
    stem.with_suffix(".history").write_text(failure["history"], encoding="utf-8")
    error.history = stem.with_suffix(".history")
    if not report.get("reproduction"):
        return f"History, for replay(): {error.history}"
    sources = Sources()
    stem.with_suffix(".py").write_text(reproduction_text(binding, report, sources), encoding="utf-8")
    error.reproduction = stem.with_suffix(".py")
    path = f"PYTHONPATH={shlex.quote(os.pathsep.join(sorted(sources.roots)))} " if sources.roots else ""
    lacks = f"\nThat test lacks {', '.join(sources.missing)}, which could not be copied. Add them to it."
    return (f"History, for replay(): {error.history}\nA test that needs no mrdt: {path}python3 "
            f"{shlex.quote(re.sub('^-', './-', str(error.reproduction)))}{lacks if sources.missing else ''}")


def error_for(report: dict[str, Any], binding: Binding, folder: str | os.PathLike[str] | None) -> CheckError:
    error = CheckError()
    error.report = report
    failure, text = report["failure"], report["text"]
    is_unrepeatable = (not report.get("reproduction") if failure
                       else re.search("changes its inputs|is nondeterministic", text))
    without_certificate = re.split(r"(?m)^Certificate, by ", text)[0].replace("bound below", "bound")
    paragraphs = [without_certificate if failure or is_unrepeatable else text]
    if binding.is_live and is_unrepeatable:
        report["verdict"] = "inconclusive"
        if failure:  # the explanation of a failure that does not come again would contradict itself
            paragraphs = [_NOT_CONFIRMED, textwrap.indent(failure["history"], "  ")]
        paragraphs.append(_ABOUT_REPLAY)
    try:
        if failure and folder:
            paragraphs.append(_write_files(error, binding, pathlib.Path(folder)))
    except Exception as problem:  # the verdict must not be lost to its files
        paragraphs.append(f"Could not write the failure to {folder}: {problem}")
    error.args = ("\n\n".join(paragraph.rstrip() for paragraph in paragraphs),)
    return error
