"""Writes a failure's files. Other tests may read and write the same folder meanwhile, as under pytest-xdist."""
import contextlib
import itertools
import os
import pathlib


def written(stem: pathlib.Path, suffix: str, text: str) -> pathlib.Path:
    """Writes a file under the first name that is free or has this text already. Nobody sees it half written."""
    content = text.encode()
    draft = stem.with_name(f".{os.getpid()}-{os.urandom(8).hex()}.draft")
    try:
        draft.write_bytes(content)
        paths = (stem.with_name(stem.name + f"_{number}" * (number > 1) + suffix) for number in itertools.count(1))
        return next(path for path in paths if _publish(draft, path) or _content_of(path) == content)
    finally:
        draft.unlink(missing_ok=True)


def saved_history(folder: pathlib.Path, text: str) -> pathlib.Path | None:
    """The file that has this history already, under any name and with any comments."""
    lines = _without_comments(text.encode())
    return next((path for path in sorted(folder.glob("*.history")) if _without_comments(_content_of(path)) == lines),
                None)


def _publish(draft: pathlib.Path, path: pathlib.Path) -> bool:
    """Gives False if the name is taken."""
    try:
        os.link(draft, path)  # unlike a rename, this never replaces a file
    except OSError:
        if os.path.lexists(path):
            return False
        os.rename(draft, path)  # some file systems have no links
    return True


def _content_of(path: pathlib.Path) -> bytes:
    with contextlib.suppress(OSError):
        if path.is_file():
            return path.read_bytes()
    return b""


def _without_comments(history: bytes) -> list[bytes]:
    return [line for line in map(bytes.strip, history.splitlines()) if line and not line.startswith(b"#")]
