"""Mistakes in the use of the package, and the subject's own exceptions as text."""
import os
import traceback

_FOLDER = os.path.dirname(__file__)


class UsageError(TypeError):
    """A mistake in the use of this package. Unlike an exception of the subject, it is no verdict."""


class Abandoned(BaseException):
    """Ends a call into the subject whose result nobody waits for any longer."""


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
