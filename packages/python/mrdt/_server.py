"""Serves a subject on a Unix socket. Each connection gets a fork of the test's process, so that the subject's functions
keep their closures and mocks, and a hang or a crash ends only that fork."""
import json
import os
import select
import signal
import socket
import sys
import traceback
from dataclasses import dataclass
from typing import Callable, NoReturn

from ._adapter import Adapter
from ._binding import Binding
from ._subject import UsageError

_LOOK_AGAIN_MS = 10


def _answer_lines(connection: socket.socket, adapter: Adapter) -> None:
    partial = b""
    while received := connection.recv(1 << 16):
        *lines, partial = (partial + received).split(b"\n")
        for line in lines:
            # Each reply is sent at once, so that the first one missing shows which call hangs.
            connection.sendall(json.dumps(adapter.reply(json.loads(line))).encode() + b"\n")


@dataclass
class _Fork:
    pid: int
    connection: socket.socket
    news: socket.socket
    """Brings what the fork has seen of the subject, and closes when the fork ends."""
    received: bytes = b""


class Server:
    def __init__(self, listener: socket.socket, binding: Binding, keeps_to_domains: bool) -> None:
        self._listener = listener
        self._binding = binding
        self._keeps_to_domains = keeps_to_domains
        self._forks: list[_Fork] = []

    def serve_until(self, is_over: Callable[[], bool]) -> None:
        """Raises the `UsageError` of any fork."""
        try:
            while not is_over():
                self._handle_events()
            while self._forks:
                self._end(self._forks[0])
        finally:
            for fork in list(self._forks):
                self._kill(fork)

    def _handle_events(self) -> None:
        poll = select.poll()
        poll.register(self._listener, select.POLLIN)
        for fork in self._forks:
            poll.register(fork.connection, select.POLLHUP)
            poll.register(fork.news, select.POLLIN)
        ready = {descriptor for descriptor, _ in poll.poll(_LOOK_AGAIN_MS)}
        accepts = self._listener.fileno() in ready
        for fork in list(self._forks):
            if fork.connection.fileno() in ready or (fork.news.fileno() in ready and not self._take_news(fork)):
                self._end(fork)
        if accepts:
            self._start(self._listener.accept()[0])

    def _start(self, connection: socket.socket) -> None:
        news, telling = socket.socketpair()
        sys.stdout.flush()  # or the fork would print it again
        pid = os.fork()
        if pid == 0:
            self._run_fork(connection, telling)
        telling.close()
        self._forks.append(_Fork(pid, connection, news))

    def _run_fork(self, connection: socket.socket, telling: socket.socket) -> NoReturn:
        def tell(**news: str) -> None:
            telling.sendall(json.dumps(news).encode() + b"\n")

        try:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            for inherited in [self._listener, *(fork.connection for fork in self._forks)]:
                inherited.close()
            self._binding.seen.tell = lambda fact: tell(fact=fact)
            _answer_lines(connection, Adapter(self._binding, self._keeps_to_domains))
        except UsageError as error:
            tell(mistake=str(error))
        except ConnectionError:
            pass  # the command may hang up at any time
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(0)

    def _take_news(self, fork: _Fork) -> bool:
        """Gives False once the fork has ended."""
        received = fork.news.recv(1 << 16)
        *lines, fork.received = (fork.received + received).split(b"\n")
        for news in map(json.loads, lines):
            if "mistake" in news:
                raise UsageError(news["mistake"])
            self._binding.seen.add(news["fact"])
        return bool(received)

    def _end(self, fork: _Fork) -> None:
        while select.select([fork.news], [], [], 0)[0] and self._take_news(fork):
            pass
        self._kill(fork)

    def _kill(self, fork: _Fork) -> None:
        self._forks.remove(fork)
        os.kill(fork.pid, signal.SIGKILL)
        os.waitpid(fork.pid, 0)
        fork.connection.close()
        fork.news.close()
