"""Each usual test runner runs a check that holds and one that fails."""
import pathlib
import sys
import tomllib

import support

TESTS = """
import unittest

import mrdt
import mrdt._progress

mrdt._progress._SECONDS_UNTIL_FIRST_LINE = 0


def check(name, merge):
    subject = mrdt.Immutable(initial=0, read=int, updates={"inc": lambda count: count + 1}, merge=merge, spec="counter")
    mrdt.check(subject, name=name, engine="random", histories=100, steps=12)


class Counter(unittest.TestCase):
    def test_sound(self):
        check("sound", lambda base, ours, theirs: ours + theirs - base)

    def test_faulty(self):
        check("faulty", lambda base, ours, theirs: max(ours, theirs))
"""


class Runners(support.TestCase):
    def setUp(self):
        super().setUp()
        self.write("test_counter.py", TESTS)
        self.write("mrdt_failures/old.history", "subject: sound\na dec\n")

    def pytest(self, *args):
        """The plugin is found as after an installation, through the entry point that pyproject.toml declares."""
        project = tomllib.loads((support.PACKAGE.parent / "pyproject.toml").read_text())["project"]
        self.write("mrdt-0.dist-info/METADATA", "Name: mrdt\nVersion: 0\n")
        self.write("mrdt-0.dist-info/entry_points.txt",
                   f"[pytest11]\nmrdt = {project['entry-points']['pytest11']['mrdt']}\n")
        return self.run_in_folder(support.python_with("xdist"), "-m", "pytest", "test_counter.py", *args)

    def assertRanBoth(self, run, summary):
        self.assertEqual(run.returncode, 1, run.stdout)
        self.assertRegex(run.stdout, summary)
        self.assertIn("CheckError: faulty fails", run.stdout)
        self.assertNotIn("Warning", run.stdout)
        # A runner shows nothing that it has captured of a test that passes.
        self.assertIn("mrdt: sound: still running after", run.stdout)
        [reproduction] = pathlib.Path(self.folder, "mrdt_failures").glob("*.py")
        self.assertIn("FAILED (failures=1)", self.run_in_folder(sys.executable, reproduction, PYTHONPATH="").stdout)

    def test_unittest(self):
        run = self.run_in_folder(sys.executable, "-W", "error", "-m", "unittest", "--buffer")
        self.assertRanBoth(run, r"(?s)Ran 2 tests.*FAILED \(failures=1\)")

    def test_pytest(self):
        self.assertRanBoth(self.pytest(), "(?s)mrdt: sound: [^\n]*skipped.*old.history.*1 failed, 1 passed in")

    def test_pytest_with_xdist(self):
        self.assertRanBoth(self.pytest("-n", "2"), "1 failed, 1 passed in")

    def test_pytest_with_xdist_and_warnings_as_errors(self):
        self.assertRanBoth(self.pytest("-n", "2", "-W", "error"), "1 failed, 1 passed in")
