"""Writes a failure as a test, and runs that test to see it show the same failure."""
import functools
import math
import os
import textwrap
from dataclasses import dataclass
from typing import Any

from ._data import NoLiteral
from ._environment import Changes, changes_since_start, lines_that_make
from ._errors import encodable, error_text
from ._observer import Tell, observe
from ._processes import now
from ._session import Report, Session
from ._sources import Sources
from ._steps import Steps
from ._system import FORKING_IS_SAFE
from ._trials import Outcome, Trial

_SECONDS_TO_WRITE = 1.5
_SECONDS_FOR_THE_STEPS = 1.5
_SECONDS_IN_ALL = 5.0
_SECONDS_TO_COUNT_AS_HUNG = 1.0
_HASH_SEEDS = range(8)
_LONGEST_TEXT = 200_000
_ENDING = """

if __name__ == "__main__":
    if os.environ.get("PYTHONHASHSEED") != "{seed}":  # a set of strings has another order under another seed
        os.execve(sys.executable, sys.orig_argv, os.environ | {{"PYTHONHASHSEED": "{seed}"}})
    unittest.main()
"""


@dataclass(frozen=True)
class Reproduction:
    text: str | None
    """None if nothing that was written has shown the failure."""
    obstacle: str | None
    """Why the text is only a function of the subject, and does not stand alone."""


class Reproducer:
    def __init__(self, session: Session, report: Report, path: str) -> None:
        """`path` is a file in the folder that the test is for."""
        self._session = session
        self._report = report
        self._path = path
        self._message = report["failure"]["message"]
        self._is_crash = report["failure"]["property"] == "crash"
        self._is_hang = report["failure"].get("headline") == "hangs"
        self._call_timeout = session.call_timeout

    def reproduction(self) -> Reproduction:
        deadline = now() + _SECONDS_IN_ALL
        function = self._written(stands_alone=False)
        reference = self._outcome_of_function(function) if "text" in function else {}
        if self._session.may_pause:  # the time in a debugger does not count
            deadline = now() + _SECONDS_IN_ALL
        has_reference = self._shows_the_failure(reference)
        test = self._written(stands_alone=True)
        obstacle = test.get("obstacle")
        changes = changes_since_start()
        for seed in _HASH_SEEDS if not obstacle else ():
            text, outcome = self._tried(test, seed, changes, deadline)
            if self._shows_the_failure(outcome) and (not has_reference or outcome == reference):
                needed = self._with_needed_changes(test, seed, changes, (text, outcome))
                if needed:
                    return Reproduction(needed, None)
                obstacle = "it was too slow to find which of the test's environment variables it needs"
                break
            obstacle = obstacle or ("it was too slow to try" if "stuck" in outcome else
                                    "a copy of your functions did not fail in the same way in a new process")
            if not outcome.get("reached") or "stuck" in outcome:
                break
        return Reproduction(function["text"] if has_reference else None, obstacle)

    def _tried(self, test: Outcome, seed: int, changes: Changes, deadline: float) -> tuple[str, Outcome]:
        """The whole text, and how it ends. It changes the environment before it imports any library."""
        lines = lines_that_make(changes)
        text = test["text"].replace("\nimport unittest\n", f"\nimport unittest\n{lines}", 1) + _ENDING.format(seed=seed)
        return text, self._trial(deadline).of_a_test(text, self._path, test["failing_line"] + len(changes), seed)

    def _with_needed_changes(self, test: Outcome, seed: int, changes: Changes,
                             with_all: tuple[str, Outcome]) -> str | None:
        """The text without the variables that the failure does not need, since they may hold secrets."""
        text, outcome = with_all
        deadline, groups = now() + _SECONDS_IN_ALL, [list(changes)] if changes else []
        while groups:
            group = groups.pop()
            fewer = {name: value for name, value in changes.items() if name not in group}
            shorter, its_outcome = self._tried(test, seed, fewer, deadline)
            if its_outcome == outcome:
                text, changes = shorter, fewer
            elif now() > deadline:
                return None
            elif len(group) > 1:
                groups += [group[::2], group[1::2]]
        return text

    def _trial(self, deadline: float) -> Trial:
        return Trial(deadline, min(self._call_timeout, _SECONDS_TO_COUNT_AS_HUNG) if self._is_hang else None)

    def _shows_the_failure(self, outcome: Outcome) -> bool:
        if not outcome.get("reached"):
            return False
        if not self._is_crash:
            return outcome.get("error") == "AssertionError"
        if "error" in outcome:
            return outcome["error"] in self._message
        return "stuck" in outcome if self._is_hang else "died" in outcome and self._session.has_died

    def _outcome_of_function(self, written: Outcome) -> Outcome:
        def run(tell: Tell) -> None:
            variables: dict[str, Any] = {"__name__": "reproduction"}
            try:
                exec(compile(written["text"], self._path, "exec", dont_inherit=True), variables)
            except Exception:
                return
            steps = variables["reproduce"]
            observe(functools.partial(steps, self._session.binding.subject), steps.__code__, written["failing_line"],
                    tell, traces=not self._session.may_pause)

        trial = self._trial(math.inf if self._session.may_pause else now() + _SECONDS_FOR_THE_STEPS)
        return trial.in_this_process(run) if self._session.is_in_process else trial.in_a_fork(run)

    def _written(self, stands_alone: bool) -> Outcome:
        """Has a "text" and its "failing_line", or an "obstacle". Writing may take any time, so it is a trial."""
        def write(tell: Tell) -> None:
            try:
                tell(self._text(stands_alone))
            except NoLiteral as lacking:
                tell({"obstacle": f"{str(lacking) or 'a value'}, which can be neither copied nor imported"})
            except Exception as error:
                tell({"obstacle": f"your functions could not be copied ({error_text(error)})"})

        trial = Trial(now() + _SECONDS_TO_WRITE)
        written = trial.in_a_fork(write) if FORKING_IS_SAFE else trial.in_this_process(write)
        return written if written.keys() & {"text", "obstacle"} else {"obstacle": "it was too slow to write"}

    def _text(self, stands_alone: bool) -> dict[str, Any]:
        sources = Sources(stands_alone)
        steps = Steps(self._session, self._report, sources, stands_alone)
        before, failing = steps.lines[:steps.failing_from], steps.lines[steps.failing_from:]
        modules = ["unittest", *["os", "sys"] * stands_alone]
        if self._is_hang and stands_alone:
            modules.append("faulthandler")
            before += ["self.addCleanup(faulthandler.cancel_dump_traceback_later)",
                       f"faulthandler.dump_traceback_later({self._call_timeout:g}, exit=True)  # the next step hangs"]
        if stands_alone:
            name = sources.unused("Reproduction")
            opening, indent = f"class {name}(unittest.TestCase):\n    def test_history(self):", 8
        else:
            opening, indent = 'def reproduce(subject):\n    """Call this from your test, with its subject."""', 4
            before.insert(0, "self = unittest.TestCase()")
        # The first line is fixed, since a comment there could declare an encoding.
        reason = "".join(f"# {line}\n" for line in self._message.replace("\0", " ").splitlines())
        start = (f"# These steps fail, for this reason:\n#\n{reason}#\n"
                 f"# Found with {', '.join(sources.imports.versions())}.\n"
                 f"{sources.imports.text(modules, os.path.dirname(self._path) if stands_alone else None)}"
                 f"{sources.definitions()}\n\n{opening}\n{_block(before, indent)}")
        if len(start) > _LONGEST_TEXT:
            return {"obstacle": "it would be too long"}
        return {"text": encodable(start + _block(failing, indent)), "failing_line": start.count("\n") + 1}


def _block(lines: list[str], indent: int) -> str:
    return textwrap.indent("".join(f"{line}\n" for line in lines), " " * indent)
