import contextlib
import os
import re
import subprocess
import sys
import tempfile
import unittest
from unittest import mock

import mrdt


def faulty(fault):
    return mock.patch.dict(os.environ, FAULT=fault)


class TestCase(unittest.TestCase):
    def setUp(self):
        self.folder = self.enterContext(tempfile.TemporaryDirectory())
        self.quick = {"engine": "random", "histories": 150, "steps": 14, "quiet": True, "failures": self.folder}

    def check(self, subject, **options):
        return mrdt.check(subject, **self.quick | options)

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
        self.assertNotRegex(str(error), "lacks|Could not write")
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
