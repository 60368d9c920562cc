import contextlib
import functools
import io
import os
import pathlib
import re
import subprocess
import sys
import tempfile
import unittest
from unittest import mock

import mrdt

BOTH_INCREMENT = "b fork a; a inc; b inc; a merge b; b merge a"
PACKAGE = pathlib.Path(mrdt.__file__).parent


def counter(**changes):
    return mrdt.Immutable(**dict(initial=0, read=lambda count: count, updates={"inc": lambda count: count + 1},
                                 merge=lambda base, ours, theirs: ours + theirs - base) | changes)


def faulty(fault):
    return mock.patch.dict(os.environ, FAULT=fault)


def printed():
    return contextlib.redirect_stdout(io.StringIO())


@functools.cache
def python_with(module):
    """Debian's packages are for its own Python, which need not be the one that runs these tests."""
    finds_it = f"import importlib.util, sys; sys.exit(not importlib.util.find_spec({module!r}))"
    for python in (sys.executable, "/usr/bin/python3"):
        if subprocess.run([python, "-c", finds_it]).returncode == 0:
            return python
    raise AssertionError(f"No Python has the module {module}: run scripts/setup")


class TestCase(unittest.TestCase):
    def setUp(self):
        self.folder = self.enterContext(tempfile.TemporaryDirectory())
        self.quick = {"engine": "random", "histories": 150, "steps": 14, "quiet": True, "failures": self.folder}

    def write(self, name, text, mode=0o600):
        path = pathlib.Path(self.folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        path.chmod(mode)
        return path

    def run_in_folder(self, *args, stdin="", **variables):
        """Runs a program that can import mrdt. The result's `stdout` has its stderr too."""
        environment = os.environ | {"PYTHONPATH": str(PACKAGE.parent), "PYTHONDONTWRITEBYTECODE": "1"} | variables
        return subprocess.run(args, cwd=self.folder, env=environment, input=stdin, text=True, timeout=120,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)

    def check(self, subject, **options):
        return mrdt.check(subject, **self.quick | options)

    def history(self, steps):
        """A file with these steps, which are separated by semicolons."""
        with tempfile.NamedTemporaryFile("w", dir=self.folder, suffix=".history", delete=False) as file:
            file.write(steps.replace("; ", "\n") + "\n")
        return file.name

    def report_of(self, subject, steps=None, **options):
        """Of a replay of the steps, or else of a quick check."""
        try:
            if steps:
                return mrdt.replay(subject, self.history(steps), **{"quiet": True, "failures": None} | options)
            return self.check(subject, **{"failures": None} | options)
        except mrdt.CheckError as error:
            return error.report | {"error": error}

    def assertVerdict(self, verdict, subject, steps=None, **options):
        report = self.report_of(subject, steps, **options)
        self.assertEqual(report["verdict"], verdict, report.get("error", report["text"]))
        return report

    def error_of(self, subject, fault="", **options):
        with faulty(fault), self.assertRaises(mrdt.CheckError) as caught:
            self.check(subject, **options)
        return caught.exception

    def reproduced_steps(self, subject, fault, failed, **options):
        """The reproduction must fail with the fault and pass without it, where mrdt cannot be imported."""
        error = self.error_of(subject, fault, **options)
        report = error.report
        self.assertEqual(report["verdict"], "fails", error)
        self.assertEqual(report["failure"]["property"], failed, error)
        self.assertIsNotNone(error.reproduction, error)
        command = re.search("needs no mrdt: (.*)", str(error))[1]
        with_fault, repaired = (subprocess.run(command, shell=True, env={"FAULT": name, "PYTHONDONTWRITEBYTECODE": "1"},
                                               capture_output=True, text=True) for name in (fault, ""))
        text = error.reproduction.read_text()
        self.assertIn("OverflowError" if failed == "crash" else "FAILED (failures=1)", with_fault.stderr, text)
        self.assertEqual(repaired.returncode, 0, text + repaired.stderr)
        return "; ".join(line for line in report["failure"]["history"].splitlines() if not re.match(r"\w+: ", line))

    @contextlib.contextmanager
    def mistake(self, cause):
        with self.subTest(cause), self.assertRaisesRegex(mrdt.UsageError, cause):
            yield
