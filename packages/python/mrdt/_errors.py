"""Mistakes in the use of the package, and the subject's own exceptions as text."""
import os
import traceback

_FOLDER = os.path.dirname(__file__)
_OF_A_DEBUGGER = {("bdb", "BdbQuit"), ("_pytest.outcomes", "Exit")}


class UsageError(TypeError):
    """A mistake in the use of this package. Unlike an exception of the subject, it is no verdict."""


class Abandoned(BaseException):
    """Ends a call into the subject whose result nobody waits for any longer."""


class DebuggerQuit(Abandoned):
    """Carries the exception with which a debugger quits past the code that would blame it on the subject."""

    def __init__(self, error: BaseException) -> None:
        self.error = error


def pass_on_if_debugger_quits(error: BaseException) -> None:
    if (type(error).__module__, type(error).__name__) in _OF_A_DEBUGGER:
        raise DebuggerQuit(error)


def insist(condition: object, message: str) -> None:
    if not condition:
        raise UsageError(message)


def encodable(text: str) -> str:
    """The text with its lone surrogates spelled out, since UTF-8 has none."""
    return text.encode(errors="backslashreplace").decode()


def error_text(error: BaseException) -> str:
    try:
        message = str(error)
    except Exception:
        message = ""
    return encodable(type(error).__name__ + (f": {message}" if message else ""))


def stack_of(error: BaseException) -> str:
    """The traceback, without the frames of this package."""
    described = traceback.TracebackException.from_exception(error, limit=-30)
    described.stack[:] = [frame for frame in described.stack if os.path.dirname(frame.filename) != _FOLDER]
    return encodable("".join(described.format()).rstrip())
