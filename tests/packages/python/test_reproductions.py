import ctypes
import dataclasses
import functools
import os
import runpy
import subprocess
import sys
import threading
from decimal import Decimal
from unittest import mock

import library
import mrdt
import support
from support import BOTH_INCREMENT, counter

CONFIG = {"step": 0}
CONFIG["step"] = 1
NOTHING = object()


@dataclasses.dataclass(frozen=True)
class Count:
    n: int

    @classmethod
    def zero(cls):
        return ZERO


ZERO = Count(0)


def plus_one(function):
    @functools.wraps(function)
    def wrapper(count):
        return function(count) + 1
    return wrapper


@plus_one
def increment(count):
    return count


@functools.cache
def cached_increment(count):
    return count + 1


def greatest(base, ours, theirs):
    return max(ours, theirs)


def losing(**changes):
    return counter(**{"merge": greatest, "spec": "counter"} | changes)


class Reproductions(support.TestCase):
    def failure_of(self, subject, steps=BOTH_INCREMENT, **options):
        return self.assertVerdict("fails", subject, steps, failures=self.folder, **options)["error"]

    def run_alone(self, error, hash_seed="0"):
        self.assertIsNotNone(error.reproduction, error)
        return subprocess.run([sys.executable, "-B", error.reproduction], env={"PYTHONHASHSEED": hash_seed}, cwd="/",
                              capture_output=True, text=True)

    def test_a_written_test_fails_by_its_own_assertion(self):
        for number, subject in enumerate([
            losing(updates={"inc": lambda count: count + CONFIG["step"]}),
            losing(updates={"inc": plus_one(abs)}, read=lambda count, scale=Decimal(1): count * scale),
            losing(updates={"inc": increment}),
            losing(updates={"inc": cached_increment}),
            losing(initial=ZERO, read=lambda count: count.n - Count.zero().n, merge=lambda base, ours, theirs: ours,
                   updates={"inc": lambda count: Count(count.n + 1)}),
            losing(initial=NOTHING, read=lambda count: 0 if count is NOTHING else count,
                   updates={"inc": lambda count: 1 if count is NOTHING else count + 1}),
            counter(invariant=lambda count: 1 // (2 - count) is not None),
            losing(spec=lambda events: {"n": len(events)}, read=lambda count: {"n": count}, unordered=["read"]),
            losing(spec=lambda events: {0: len(events)}, read=lambda count: {0: count}, unordered=["read"]),
            losing(spec=lambda events: "ab", read=lambda count: "ba", unordered=["read"]),
            counter(spec="counter", read=lambda count: count or False),
        ]):
            with self.subTest(number):
                self.assertIn("AssertionError", self.run_alone(self.failure_of(subject)).stderr)

    def test_a_written_test_does_not_depend_on_the_hash_seed(self):
        first = next(iter({"x", "y"}))
        error = self.failure_of(losing(merge=lambda base, ours, theirs: ours + (next(iter({"x", "y"})) != first)))
        for seed in "1234":
            self.assertIn("AssertionError", self.run_alone(error, seed).stderr)

    def test_a_written_test_sets_just_the_environment_variables_that_it_needs(self):
        subject = losing(merge=lambda base, ours, theirs: ours + theirs - base + int(os.environ.get("BIAS", 0)))
        with mock.patch.dict(os.environ, BIAS="1", PASSWORD="private"):
            error = self.failure_of(subject)
        self.assertIn("AssertionError", self.run_alone(error).stderr)
        self.assertNotIn("private", error.reproduction.read_text())

    def test_a_crash_and_a_hang_come_again(self):
        error = self.failure_of(counter(updates={"inc": lambda count: ctypes.string_at(0)}), "a inc")
        self.assertIn("Segmentation fault", str(error))
        self.assertEqual(self.run_alone(error).returncode, -11)
        error = self.failure_of(counter(updates={"inc": lambda _: threading.Event().wait()}), "a inc", call_timeout=0.2)
        self.assertIn("Timeout", self.run_alone(error).stderr)

    def test_steps_that_cannot_stand_alone_become_a_function_of_the_subject(self):
        lock, table = threading.Lock(), list(range(10 ** 6))
        library.STEP = 1
        self.addCleanup(delattr, library, "STEP")
        for update, obstacle in [
            (lambda count: count + 1 - lock.locked(), r"updates\['inc'\] needs a lock"),
            (lambda count: table[count + 1], "neither copied nor imported"),
            (lambda count: count + getattr(library, "STEP", 0), "did not fail in the same way"),
            (library.adding(1), "neither copied nor imported"),
        ]:
            with self.subTest(obstacle):
                subject = losing(updates={"inc": update})
                error = self.failure_of(subject)
                self.assertIsNone(error.reproduction)
                self.assertRegex(str(error), f"no test that stands alone: .*{obstacle}")
                reproduce = runpy.run_path(str(error).rpartition("reproduce(subject) in ")[2])["reproduce"]
                self.assertRaises(AssertionError, reproduce, subject)
                reproduce(dataclasses.replace(subject, merge=counter().merge))

    def test_no_file_is_replaced(self):
        first = self.failure_of(losing())
        self.assertEqual(self.failure_of(losing()).reproduction, first.reproduction)
        for path in (first.history, first.reproduction):
            path.write_text(path.read_text() + "# edited\n")
            path.chmod(0o600)
        with self.assertRaises(mrdt.CheckError) as caught:
            mrdt.replay(losing(), first.history, failures=self.folder)
        self.assertIsNotNone(caught.exception.reproduction)
        for path in (first.history, first.reproduction):
            self.assertEqual((path.read_text()[-9:], os.stat(path).st_mode & 0o777), ("# edited\n", 0o600))
