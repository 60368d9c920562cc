"""Turns a verdict other than "holds" into an assertion error, and writes the failure's files."""
import json
import os
import pathlib
import shlex
import signal
import sys

from ._encoding import HAS_CLASSES
from ._files import saved_history, written
from ._immutable import NOT_PLAIN
from ._reproduction import Reproducer
from ._rules import rejection_of
from ._session import Report, Session
from ._sources import identifier_like

_ABOUT_THE_BASE = ("The merge could take two states or three, and got (base, ours, theirs). If it means "
                   "(ours, theirs), wrap it in a lambda with these parameters.")


class CheckError(AssertionError):
    """A verdict other than "holds"."""

    report: Report
    """What the command's `--json` prints."""
    history: pathlib.Path | None = None
    reproduction: pathlib.Path | None = None
    """A test that needs no mrdt, if one was written and was seen to fail."""


def _history_text(report: Report, session: Session) -> str:
    """Another run may write the right answer in other JSON, so the file then leaves it to the specification."""
    history: str = report["failure"]["history"]
    if session.ledger.get(rejection_of(report["failure"]["actual"])) and session.ledger.get(HAS_CLASSES):
        steps, _, stated = history.rpartition(" -> ")
        try:
            return f"{steps}\n" if json.loads(stated) == report["failure"]["expected"] else history
        except ValueError:
            pass
    return history


def _write_files(error: CheckError, session: Session, folder: pathlib.Path) -> str:
    """Gives what the error says of the files."""
    report = error.report
    stem = folder / identifier_like(report["for_tests"]["file_name"])
    folder.mkdir(parents=True, exist_ok=True)
    history = _history_text(report, session)
    error.history = saved_history(folder, history) or written(stem, ".history", history)
    about_history = f"History, for replay(): {error.history}"
    if not report.get("reproduction"):
        return about_history
    found = Reproducer(session, report, os.path.abspath(f"{stem}.py")).reproduction()
    if found.text and not found.obstacle:
        error.reproduction = written(stem, ".py", found.text)
        path = str(error.reproduction)
        command = shlex.join([sys.executable, "./" * path.startswith("-") + path])
        return f"{about_history}\nA test that needs no mrdt: {command}"
    about_steps = (f"\nThe steps, as a function of your subject: reproduce(subject) in "
                   f"{written(stem, '_steps.py', found.text)}" if found.text else "")
    return f"{about_history}\nThere is no test that stands alone: {found.obstacle}.{about_steps}"


def notes_missing_from(text: str, report: Report) -> list[str]:
    """The command's text has only its own notes, and may break them into lines."""
    shown = " ".join(text.split())
    return [f"Note: {note}" for note in report["notes"] if " ".join(note.split()) not in shown]


def _leaves_seed_open(session: Session) -> bool:
    """Whether the next run of the same test may have another seed."""
    seed = session.options.get("seed")
    return "MRDT_SEED" in os.environ if seed is None else str(seed).lower() == "random"


def error_for(report: Report, session: Session) -> CheckError:
    error = CheckError()
    error.report = report
    failure, folder = report["failure"], session.options["failures"]
    report["verdict"] = report["for_tests"]["verdict"]
    paragraphs = [report["for_tests"]["text"]]
    if failure and failure["property"] == "crash" and session.fatal_signal:
        paragraphs.append(f"A call ended its process with a signal: {signal.strsignal(session.fatal_signal)}.")
    if failure and session.binding.base_is_uncertain:
        paragraphs.append(_ABOUT_THE_BASE)
    stages = report["certificate"]["stages"] if report["certificate"] else []
    lacks_closure = any(one["name"] == "closure" and not (one["reached"] or {}).get("updates") for one in stages)
    if not failure and lacks_closure and (obstacle := session.ledger.get(NOT_PLAIN)):
        paragraphs.append(f"A state is not plain data, since it holds {obstacle}.")
    paragraphs += notes_missing_from(paragraphs[0], report)
    if report["seed"] is not None and _leaves_seed_open(session):
        paragraphs.append(f"To repeat this search, pass seed={report['seed']}.")
    if remarks := session.binding.remarks():
        paragraphs.append("\n  ".join(["Check that your functions were called as you meant:", *remarks]))
    try:
        if failure and folder:
            paragraphs.append(_write_files(error, session, pathlib.Path(folder)))
    except Exception as problem:  # the verdict must not be lost to its files
        paragraphs.append(f"Could not write the failure to {folder}: {problem}")
    error.args = ("\n\n".join(paragraph.rstrip() for paragraph in paragraphs),)
    return error
