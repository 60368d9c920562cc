import contextlib
import os
import re
import subprocess
import sys
import tempfile
import unittest
from unittest import mock

import mrdt

BOTH_INCREMENT = "b fork a; a inc; b inc; a merge b; b merge a"


def counter(**changes):
    return mrdt.Immutable(**dict(initial=0, read=lambda count: count, updates={"inc": lambda count: count + 1},
                                 merge=lambda base, ours, theirs: ours + theirs - base) | changes)


def faulty(fault):
    return mock.patch.dict(os.environ, FAULT=fault)


class TestCase(unittest.TestCase):
    def setUp(self):
        self.folder = self.enterContext(tempfile.TemporaryDirectory())
        self.quick = {"engine": "random", "histories": 150, "steps": 14, "quiet": True, "failures": self.folder}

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
        command = re.search("needs no mrdt: (.*)", str(error))[1].replace("python3", sys.executable)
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
