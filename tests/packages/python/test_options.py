"""The options are declared, and reach the command."""
import os
import re
import subprocess
from unittest import mock

import mrdt
import support
from mrdt._options import SET_BY_THE_PACKAGE
from mrdt._program import find_program
from support import counter

TYPED_TEST = """
import mrdt

subject = mrdt.Live(create=lambda: set[int](), read=len, updates={}, merge=set.update)
mrdt.check(subject, in_process=True, seed="random", least_histories=5, failures=None, jobs=True)
mrdt.check(subject, seed="any")  # wrong
mrdt.check(subject, in_proces=True)  # wrong
mrdt.replay(subject, "file", call_timeout="long")  # wrong
"""


def flags_in_help(command):
    text = subprocess.check_output([find_program().path, command, "--help"], text=True)
    return {flag.replace("-", "_") for flag in re.findall(r"^ {1,4}(?:-\w,)?--([\w-]+)", text, re.MULTILINE)}


class Declarations(support.TestCase):
    def test_the_declared_options_are_those_of_the_command_and_the_package(self):
        flags = flags_in_help("check") | flags_in_help("replay") | flags_in_help("shrink")
        # --spec is a member of the subject, and --plan gives no verdict.
        self.assertEqual(set(mrdt.Options.__annotations__),
                         flags - {*SET_BY_THE_PACKAGE, "spec", "plan"} | {"quiet", "in_process"})

    def test_mypy_checks_the_options(self):
        self.write("typed.py", TYPED_TEST)
        run = self.run_in_folder(support.python_with("mypy"), "-m", "mypy", "--enable-incomplete-feature=Unpack",
                                 "typed.py")
        wrong = [str(number) for number, line in enumerate(TYPED_TEST.splitlines(), 1) if line.endswith("# wrong")]
        self.assertEqual(re.findall(r"^typed.py:(\d+): error", run.stdout, re.MULTILINE), wrong, run.stdout)


class Seeds(support.TestCase):
    def test_a_random_seed_is_told_and_repeats_the_failure(self):
        faulty = counter(spec="counter", merge=lambda base, ours, theirs: max(ours, theirs))
        first, second = (self.error_of(faulty, seed="random", failures=None) for _ in range(2))
        self.assertNotEqual(first.report["seed"], second.report["seed"])
        self.assertIn(f"pass seed={first.report['seed']}.", str(first))
        again = self.error_of(faulty, seed=first.report["seed"], failures=None)
        self.assertEqual(again.report["failure"], first.report["failure"])
        self.assertEqual(again.report["histories"], first.report["histories"])

    def test_the_variable_gives_the_seed_unless_the_test_does(self):
        with mock.patch.dict(os.environ, MRDT_SEED="77"), support.printed() as output:
            self.assertEqual(self.check(counter(), quiet=False)["seed"], 77)
            self.assertEqual(self.check(counter(), quiet=False, seed=5)["seed"], 5)
        self.assertEqual(re.findall(r"MRDT_SEED=(\d+)", output.getvalue()), ["77"])


class LeastReach(support.TestCase):
    def test_a_check_that_reaches_less_is_inconclusive(self):
        self.assertVerdict("holds", counter(), least_histories=100)
        for name, unit in [("least_histories", "random histories"), ("least_steps", "steps"),
                           ("least_updates", "updates"), ("least_starts", "small states")]:
            with self.subTest(name):
                report = self.assertVerdict("inconclusive", counter(), engine=None, histories=50, updates=2,
                                            **{name: 10 ** 6})
                self.assertRegex(str(report["error"]), f"least reach: .*1,000,000 {unit}")
