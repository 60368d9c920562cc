import asyncio
import concurrent.futures
import contextlib
import ctypes
import os
import pathlib
import signal
import sqlite3
import subprocess
import sys
import threading
import time
from unittest import mock

import support
from support import BOTH_INCREMENT, counter

SPINNING_TEST = """
import os, signal, subprocess, sys, mrdt

def spin(count):
    child = subprocess.Popen(["sleep", "60"])
    print(os.getpid(), child.pid, flush=True)
    while True:
        pass

if sys.argv[1:]:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(7))
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
mrdt.check(mrdt.Immutable(initial=0, read=int, updates={"inc": spin}, merge=lambda ours, theirs: ours),
           in_process=False)
"""


def is_running(pid):
    with contextlib.suppress(OSError):
        return pathlib.Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False


def increments_by(increment):
    return counter(updates={"inc": lambda count: count + increment()}, spec="counter")


def spin():
    while True:
        pass


class Threads(support.TestCase):
    def setUp(self):
        super().setUp()
        self.pool = self.enterContext(concurrent.futures.ThreadPoolExecutor(2))
        self.pool.submit(int).result()

    def test_a_subject_may_use_the_threads_of_the_test(self):
        database = self.enterContext(contextlib.closing(sqlite3.connect(":memory:")))
        subject = increments_by(lambda: self.pool.submit(abs, database.execute("select 1").fetchone()[0]).result())
        self.assertVerdict("holds", subject, histories=60)

    def test_a_specification_may_use_them_too(self):
        self.assertVerdict("holds", counter(spec=lambda events: self.pool.submit(len, events).result()))

    def test_a_subject_may_give_up_on_a_thread_quickly(self):
        loop = self.enterContext(contextlib.closing(asyncio.new_event_loop()))
        running = self.pool.submit(loop.run_forever)
        self.addCleanup(lambda: (loop.call_soon_threadsafe(loop.stop), running.result()))
        test = os.getpid()
        self.assertVerdict("holds", increments_by(lambda: asyncio.run_coroutine_threadsafe(
            asyncio.sleep(0, 1), loop).result(timeout=10 if os.getpid() == test else 0)), BOTH_INCREMENT)

    def test_a_hang_and_a_segmentation_fault_are_still_failures(self):
        for increment in (spin, threading.Event().wait, lambda: ctypes.string_at(0)):
            self.assertVerdict("fails", increments_by(increment), "a inc", call_timeout=0.4)

    def test_the_check_may_run_outside_the_main_thread(self):
        released = threading.Event()
        self.addCleanup(released.set)
        with concurrent.futures.ThreadPoolExecutor(1) as caller:
            for verdict, increment in [("holds", lambda: self.pool.submit(abs, 1).result()), ("fails", released.wait)]:
                caller.submit(self.assertVerdict, verdict, increments_by(increment), "a inc", call_timeout=1).result()

    def test_what_a_signal_handler_raises_is_not_blamed_on_the_subject(self):
        def give_up(*_):
            raise TimeoutError

        self.addCleanup(signal.signal, signal.SIGUSR1, signal.signal(signal.SIGUSR1, give_up))
        subject = increments_by(lambda: self.pool.submit(int).result() or signal.raise_signal(signal.SIGUSR1))
        self.assertRaises(TimeoutError, self.report_of, subject, "a inc")


class Clocks(support.TestCase):
    def test_the_package_reads_no_clock_that_a_test_can_fake(self):
        with contextlib.ExitStack() as stack:
            for name in ("time", "monotonic", "perf_counter", "sleep"):
                stack.enter_context(mock.patch.object(time, name, side_effect=RuntimeError))
            self.assertVerdict("holds", counter(), BOTH_INCREMENT)
            report = self.assertVerdict("fails", increments_by(lambda: 2), "a inc", failures=self.folder)
        self.assertIsNotNone(report["error"].reproduction, report["error"])


class Signals(support.TestCase):
    def test_nothing_outlives_a_test_that_gets_a_signal(self):
        self.assertNothingOutlives(SPINNING_TEST, 3, "the fork, its child and the command")

    def test_nothing_outlives_it_on_a_system_without_the_calls_of_linux(self):
        portable = "import as_on_macos; as_on_macos.may_fork = True" + SPINNING_TEST
        self.assertNothingOutlives(portable, 5, "the fork, its child, the command and a watcher for each of the two")

    def assertNothingOutlives(self, text, count, processes):
        path = os.pathsep.join([str(support.PACKAGE.parent), os.path.dirname(support.__file__)])
        for number, args in [(signal.SIGINT, []), (signal.SIGTERM, []), (signal.SIGHUP, []), (signal.SIGKILL, []),
                             (signal.SIGTERM, ["handles it"])]:
            with self.subTest(number.name, args=args), subprocess.Popen(
                    [sys.executable, "-c", text, *args], env=os.environ | {"TMPDIR": self.folder, "PYTHONPATH": path},
                    stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as test:
                pids = test.stdout.readline().split()
                for status in pathlib.Path("/proc").glob("[0-9]*/status"):
                    with contextlib.suppress(OSError):
                        pids += [status.parent.name] * (f"PPid:\t{test.pid}\n" in status.read_text())
                test.send_signal(number)
                self.assertEqual(test.wait(), 7 if args else -number)
                self.assertEqual(len(set(pids)), count, processes)
                for _ in range(500):
                    time.sleep(0.01 * any([*map(is_running, pids), *os.listdir(self.folder)]))
                self.assertEqual([*filter(is_running, pids), *os.listdir(self.folder)], [])
