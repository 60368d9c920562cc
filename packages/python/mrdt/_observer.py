"""Runs written steps and tells how they end. As a script, it runs a written test in a process that has no mrdt.

usage: _observer.py PATH_OF_THE_TEST FAILING_LINE DESCRIPTOR, with the test's text as standard input.
"""
import faulthandler
import json
import os
import runpy
import sys
import traceback
import unittest
from types import CodeType, FrameType
from typing import Any, Callable

Tell = Callable[[dict[str, Any]], object]


def teller(descriptor: int) -> Tell:
    def tell(news: dict[str, Any]) -> None:
        with open(descriptor, "w", closefd=False) as stream:
            print(json.dumps(news), file=stream)

    return tell


def _comparable(value: Any) -> Any:
    """What two processes can compare of a value. An address differs between them."""
    try:
        spelled = runpy.run_path(os.path.join(os.path.dirname(__file__), "_data.py"))["plain"](value)
    except Exception:
        is_error = isinstance(value, Exception) and not isinstance(value, AssertionError)  # pytest rewords those
        spelled = str(value) if is_error else None
    return None if " at 0x" in json.dumps(spelled) else spelled


def observe(run: Callable[[], object], steps: CodeType, failing_line: int, tell: Tell, traces: bool = True) -> None:
    """Tells "reached" as soon as the code `steps` gets to that line, and "error" or "passed" at the end.

    Tracing displaces a debugger or a coverage tool. Without it, "reached" is told only once the steps have raised.
    """
    def trace(frame: FrameType, event: str, _: Any) -> Any:
        if frame.f_code is steps and event == "line" and frame.f_lineno >= failing_line:
            tell({"reached": True})
            sys.settrace(earlier_trace)
            return None
        return trace if frame.f_code is steps else None

    earlier_trace = sys.gettrace()
    if traces:
        sys.settrace(trace)
    try:
        run()
        tell({"passed": True})
    except BaseException as error:
        if isinstance(error, KeyboardInterrupt) or type(error).__name__ == "Abandoned":
            raise
        frames = {frame: line for frame, line in traceback.walk_tb(error.__traceback__) if frame.f_code is steps}
        if not traces and any(line >= failing_line for line in frames.values()):
            tell({"reached": True})
        shown = [frame.f_locals[name] for frame in frames for name in ("result", "other")
                 if name in frame.f_locals] or [error]
        tell({"error": type(error).__name__, "values": [_comparable(value) for value in shown]})
    finally:
        if traces:
            sys.settrace(earlier_trace)


def main() -> None:
    path, failing_line, descriptor = sys.argv[1:]
    sys.path.insert(0, os.path.dirname(os.path.realpath(path)))
    sys.modules["mrdt"] = None  # type: ignore[assignment]
    module = sys.modules["reproduction"] = type(sys)("reproduction")
    module.__file__ = path
    setattr(faulthandler, "dump_traceback_later", lambda *_, **__: None)  # the caller has its own limit for a hang
    exec(compile(sys.stdin.buffer.read(), path, "exec", dont_inherit=True), vars(module))
    case = [one for one in vars(module).values() if isinstance(one, type) and issubclass(one, unittest.TestCase)][-1]
    test = getattr(case(), "test_history")
    observe(test, test.__code__, int(failing_line), teller(int(descriptor)))


if __name__ == "__main__":
    main()
