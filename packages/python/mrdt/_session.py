"""Gets one report from the command, and decides where the subject's functions run."""
from typing import Any, Callable

from ._adapter import Adapter
from ._answers import Answers, BuiltInAnswers, PlainAnswers
from ._binding import Binding
from ._command import Serve, run_command
from ._errors import UsageError
from ._immutable import NEEDS_COPIES
from ._in_process import InProcessServer
from ._ledger import Ledger
from ._live import require_changes_in_place
from ._options import flags_of
from ._progress import Progress
from ._rules import rejection_of
from ._server import ForkingServer, NeedsThreads
from ._system import FORKING_IS_SAFE

Report = dict[str, Any]
"""What the command's `--json` prints."""

_USUAL_CALL_TIMEOUT = 10
_SECONDS_THAT_NEVER_PASS = 10 ** 8
_VERDICTS = ("holds", "inconclusive", "fails")
_OPTIONS_OF_A_REPLAY = ("name", "call_timeout", "fast_forward", "linearizable")


class Session:
    def __init__(self, binding: Binding, options: dict[str, Any], progress: Progress) -> None:
        self.binding = binding
        self.options = options
        self.ledger = Ledger()
        self.answers = (BuiltInAnswers if binding.spec_name else Answers)(binding, self.ledger)
        self._progress = progress
        self.is_in_process: bool = options.get("in_process", not FORKING_IS_SAFE)
        self.may_pause: bool = options.get("in_process", False)
        """Whether a call may be paused in a debugger. No call then counts as hung, however long it takes."""
        self.has_died, self.fatal_signal = False, 0
        """Whether a call into the subject has ended its process, and the signal that did so, if any."""

    @property
    def call_timeout(self) -> float:
        return float(self.options.get("call_timeout", _USUAL_CALL_TIMEOUT))

    def close(self) -> None:
        self.ledger.close()

    def report(self, command: str, paths: list[str]) -> Report:
        try:
            report = self._served(command, paths)
        except UsageError:
            if not self.ledger.get(NEEDS_COPIES):
                raise
            report = self._served(command, paths)
        files = report.get("files", [report])
        if command != "check" and any(map(self._only_states_another_answer, files)):
            report = self._with_plain_answers(command, paths, files)
        if self.binding.is_live:
            require_changes_in_place(self.binding, self.ledger)
        for name in ("call_timeout", "jobs") if self.may_pause else ():
            if self.options.get(name):
                self.ledger.note(f"The option {name} has no effect with in_process=True.")
        report["notes"] += self.ledger.notes()
        return report

    def _only_states_another_answer(self, report: Report) -> bool:
        failure = report.get("failure")
        return bool(failure and failure["property"] == "spec" and not self.binding.spec_name and not failure["fact"]
                    and not self.ledger.get(rejection_of(failure["actual"])))

    def _with_plain_answers(self, command: str, paths: list[str], exact: list[Report]) -> Report:
        """A file may state an answer in plain JSON, such as `{"x": 1}` for a dataclass, or "0.50" for a Decimal."""
        exact_answers, self.answers = self.answers, PlainAnswers(self.binding, self.ledger)
        report = self._served(command, paths)
        files = [plain if self._only_states_another_answer(first) else first
                 for first, plain in zip(exact, report.get("files", [report]))]
        worst: Report = max(files, key=lambda file: _VERDICTS.index(file["verdict"]))
        if any(worst is file for file in exact):
            self.answers = exact_answers
        return worst | ({"files": files} if "files" in report else {})

    def _served(self, command: str, paths: list[str]) -> Report:
        """A fork survives any crash, but has none of the test's threads. So the test's own process serves a subject
        that waits in a fork, or whose failure there does not come again with the threads."""
        def new_adapter() -> Adapter:
            return Adapter(self.binding, self.answers, keeps_to_domains=command != "replay")

        if not self.is_in_process:
            server = ForkingServer(new_adapter, self.ledger)
            try:
                report = self._run(command, self.options, paths, server.serve)
                self.has_died, self.fatal_signal = server.has_died, server.fatal_signal
                if (report["verdict"] == "holds" or not server.lacks_threads or server.has_died
                        or server.was_uninterruptible or self._fails_with_threads(report, new_adapter)):
                    return report
            except NeedsThreads:
                pass
        self.is_in_process = True
        # One thread answers all connections, so a slow call on one would look like a hang on another.
        options = self.options | {"jobs": None} | ({"call_timeout": _SECONDS_THAT_NEVER_PASS} if self.may_pause else {})
        serve = InProcessServer(new_adapter, None if self.may_pause else self.call_timeout).serve
        return self._run(command, options, paths, serve)

    def _fails_with_threads(self, report: Report, new_adapter: Callable[[], Adapter]) -> bool:
        if not report["failure"]:
            return False
        options = {name: value for name, value in self.options.items() if name in _OPTIONS_OF_A_REPLAY}
        serve = InProcessServer(new_adapter, self.call_timeout).serve
        again = self._run("replay", options, ["-"], serve, report["failure"]["history"])
        return bool(again["failure"] and again["failure"]["property"] == report["failure"]["property"])

    def _run(self, command: str, options: dict[str, Any], paths: list[str], serve: Serve,
             stdin: str | None = None) -> Report:
        spec = self.binding.spec_name or ("adapter" if self.binding.has_own_spec else self.binding.rule_name)
        # A check that names no specification tries keeps-edits, but a replay would take the one that its file names.
        args = flags_of(options | {"spec": spec or (None if command == "check" else "none")})
        if command == "check" and options.get("failures"):
            args.append(f"--failures={options['failures']}")
        args += ["--", *paths] if paths else []
        report: Report = run_command(command, args, serve, stdin, self._progress)
        return report
