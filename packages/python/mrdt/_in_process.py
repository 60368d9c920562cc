"""Serves a subject in the test's own process, where debuggers, coverage tools and the test's threads reach it."""
import contextlib
import functools
import select
import socket
from dataclasses import dataclass
from typing import Callable, Iterator

from ._adapter import Adapter
from ._errors import Abandoned, DebuggerQuit
from ._interrupter import Interrupter
from ._processes import LOOK_AGAIN_MS, now

# The command also hangs up on calls that are only not needed. To interrupt those could leave a lock held.
_SECONDS_TO_FINISH = 0.5
# A call that is about to count as hung gives way, so that the command does not blame a request that waits behind it.
_SHARE_OF_TIMEOUT = 0.9


@dataclass(eq=False)
class _Client:
    connection: socket.socket
    adapter: Adapter
    replies: Iterator[bytes] | None = None
    """Those to the requests that have arrived, each worked out when it is taken."""
    unsent: bytes = b""
    has_hung: bool = False

    def awaited_event(self) -> int:
        if self.has_hung:
            return select.POLLHUP
        return select.POLLOUT if self.unsent or self.replies else select.POLLIN


def _events_among(awaited: dict[socket.socket, int], milliseconds: int) -> dict[int, int]:
    poll = select.poll()
    for one, event in awaited.items():
        poll.register(one, event)
    return dict(poll.poll(milliseconds))


class InProcessServer:
    """Takes one request from each connection in turn, and never waits to write: the command may be reading another."""

    def __init__(self, new_adapter: Callable[[], Adapter], call_timeout: float | None) -> None:
        """Without a `call_timeout`, no call is ever interrupted."""
        self._new_adapter = new_adapter
        self._clients: list[_Client] = []
        self._call: tuple[_Client, float] | None = None
        """The client whose call is running, and since when."""
        self._interrupter = Interrupter(functools.partial(self._is_overdue, call_timeout) if call_timeout else None)

    def serve(self, listener: socket.socket, is_over: Callable[[], bool]) -> None:
        try:
            while not is_over():
                try:
                    self._interrupter.run(lambda: self._serve_until_interrupted(listener, is_over))
                except DebuggerQuit as quitting:
                    raise quitting.error from None
                except Abandoned:
                    if self._call:
                        self._call[0].has_hung = True
                    self._call = None
        finally:
            for client in self._clients:
                client.connection.close()

    def _is_overdue(self, call_timeout: float) -> bool:
        call = self._call
        if call is None or now() - call[1] < min(_SECONDS_TO_FINISH, call_timeout):
            return False
        others = select.POLLIN if now() - call[1] > _SHARE_OF_TIMEOUT * call_timeout else None
        awaited = {client.connection: others for client in self._clients if others and not client.has_hung}
        return bool(_events_among(awaited | {call[0].connection: select.POLLHUP}, 0))

    def _serve_until_interrupted(self, listener: socket.socket, is_over: Callable[[], bool]) -> None:
        while True:
            awaited = {client.connection: client.awaited_event() for client in self._clients}
            events = _events_among(awaited | {listener: select.POLLIN}, LOOK_AGAIN_MS)
            if is_over() and not events:
                return
            for client in list(self._clients):
                event = events.get(client.connection.fileno())
                if event and (event & select.POLLHUP or not self._advance(client)):
                    self._clients.remove(client)
                    client.connection.close()
            if listener.fileno() in events:
                self._clients.append(_Client(listener.accept()[0], self._new_adapter()))
                self._clients[-1].connection.setblocking(False)

    def _advance(self, client: _Client) -> bool:
        """Reads requests, or answers one. Gives False once the command has hung up."""
        with contextlib.suppress(ConnectionError):
            if not (client.unsent or client.replies):
                if not (received := client.connection.recv(1 << 16)):
                    return False
                client.replies = client.adapter.replies_to(received)
            if client.replies and not client.unsent:
                self._call = client, now()
                client.unsent = next(client.replies, b"")
                if client.has_hung:
                    raise Abandoned  # the subject has caught the first one, on a thread that has been left behind
                self._call = None
                self._interrupter.raise_pending()
                client.replies = client.replies if client.unsent else None
            with contextlib.suppress(BlockingIOError):
                client.unsent = client.unsent and client.unsent[client.connection.send(client.unsent):]
            return True
        return False
