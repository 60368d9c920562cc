"""A table that the test's process shares with its forks. The first value that any of them gives for a key stays."""
import fcntl
import marshal
import os
import tempfile
from typing import Any, Hashable

_LENGTH_BYTES = 4


class Ledger:
    """Keys and values are strings, bytes, numbers and tuples of these. They are appended to a file without a name."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile(buffering=0)
        fcntl.fcntl(self._file, fcntl.F_SETFL, os.O_APPEND)
        self._known: dict[Hashable, Any] = {}
        self._bytes_read = 0

    def close(self) -> None:
        self._file.close()

    def get(self, key: Hashable) -> Any:
        """None if nobody has claimed the key."""
        if key not in self._known:
            self.catch_up()
        return self._known.get(key)

    def peek(self, key: Hashable) -> Any:
        """As `get`, but quicker, since it knows only what was claimed before the last `catch_up`."""
        return self._known.get(key)

    def claim(self, key: Hashable, value: Any = True) -> Any:
        """Gives the key's value, which is this one unless another came first."""
        if key not in self._known and self.get(key) is None:
            entry: Any = key, value
            record = marshal.dumps(entry)
            self._file.write(len(record).to_bytes(_LENGTH_BYTES, "little") + record)
            self.catch_up()
        return self._known[key]

    def note(self, text: str) -> None:
        """Records a sentence for the author, which changes no verdict."""
        self.claim(("note", text))

    def notes(self) -> list[str]:
        self.catch_up()
        return sorted(key[1] for key in self._known if isinstance(key, tuple) and key[0] == "note")

    def catch_up(self) -> None:
        descriptor = self._file.fileno()
        while len(header := os.pread(descriptor, _LENGTH_BYTES, self._bytes_read)) == _LENGTH_BYTES:
            length = int.from_bytes(header, "little")
            record = os.pread(descriptor, length, self._bytes_read + _LENGTH_BYTES)
            if len(record) < length:
                return  # its writer has not finished
            self._known.setdefault(*marshal.loads(record))
            self._bytes_read += _LENGTH_BYTES + length
