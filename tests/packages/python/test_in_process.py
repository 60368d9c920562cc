"""With in_process=True, debuggers and coverage tools reach the subject."""
import bdb
import concurrent.futures
import json
import os
import pathlib
import sys
import threading
import time
from dataclasses import replace

import mrdt
import support
from library import Bag
from support import BOTH_INCREMENT, counter

BAG = mrdt.Live(create=Bag, read=Bag.values, updates={"add": (mrdt.between(1, 3), Bag.add)}, merge=Bag.merge)

COVERED_TEST = """
import contextlib, sys, mrdt

def merge(base, ours, theirs):
    return max(ours, theirs)  # in the subject

with contextlib.suppress(mrdt.CheckError):
    mrdt.check(mrdt.Immutable(initial=0, read=int, updates={"inc": lambda n: n + 1}, merge=merge, spec="counter"),
               engine="random", histories=100, steps=12, in_process=sys.argv[1] == "True")
print()  # after the check
"""

DEBUGGED_TEST = """
import mrdt

def increment(count):
    breakpoint()
    return count + 2

def test_counter():
    subject = mrdt.Immutable(initial=0, read=int, updates={"inc": increment}, merge=lambda ours, theirs: ours,
                             spec="counter")
    mrdt.replay(subject, "one.history", in_process=True)

if __name__ == "__main__":
    test_counter()
"""


class InProcess(support.TestCase):
    def test_every_call_runs_on_the_thread_of_the_test(self):
        def callers():
            seen = set()
            subject = counter(read=lambda count: seen.add((os.getpid(), threading.get_ident())) or count)
            self.assertVerdict("holds", subject, in_process=True)
            self.assertEqual(seen, {(os.getpid(), threading.get_ident())})

        callers()
        with concurrent.futures.ThreadPoolExecutor(1) as pool:
            pool.submit(callers).result()

    def test_failures_and_reproductions_are_those_of_a_fork(self):
        lock = threading.Lock()
        cannot_stand_alone = replace(BAG, read=lambda doc: lock and doc.values())
        for subject, fault in [(BAG, "arrival order"), (BAG, "raises"), (cannot_stand_alone, "arrival order")]:
            with self.subTest(fault):
                files = []
                for in_process in (False, True):
                    folder = pathlib.Path(self.folder, f"{fault} {id(subject)} {in_process}")
                    self.error_of(subject, fault, in_process=in_process, failures=folder)
                    files.append({path.name: path.read_text() for path in folder.iterdir()})
                self.assertEqual(len(files[0]), 2)
                self.assertEqual(*files)

    def test_coverage_reaches_the_subject_and_goes_on_after_a_failure(self):
        self.write("covered.py", COVERED_TEST)
        coverage = support.python_with("coverage"), "-m", "coverage"
        for in_process, missed in [(False, ["in the subject"]), (True, [])]:
            self.run_in_folder(*coverage, "run", "--include=covered.py", "covered.py", str(in_process))
            report = json.loads(self.run_in_folder(*coverage, "json", "-q", "-o", "-").stdout)
            lines = [COVERED_TEST.splitlines()[number - 1] for number in report["files"]["covered.py"]["missing_lines"]]
            self.assertEqual([line.partition("# ")[2] for line in lines], missed)

    def test_a_pause_is_no_hang(self):
        pauses = [0.7]
        subject = counter(updates={"inc": lambda count: time.sleep(pauses.pop() if pauses else 0) or count + 1})
        report = self.assertVerdict("holds", subject, BOTH_INCREMENT, in_process=True, call_timeout=0.1)
        self.assertIn("The option call_timeout has no effect with in_process=True.", report["notes"])

    def debugged(self, typed, *runner):
        self.write("test_debugged.py", DEBUGGED_TEST)
        self.write("one.history", "a inc\n")
        return self.run_in_folder(*runner, "test_debugged.py", stdin=typed, PYTHONBREAKPOINT="").stdout

    def test_a_breakpoint_shows_the_state_and_leaves_the_verdict(self):
        output = self.debugged("p f'count is {count}'\n" + "continue\n" * 100, sys.executable)
        self.assertRegex(output, "(?s)count is 0.*CheckError: .* fails.*A test that needs no mrdt")

    def test_quitting_the_debugger_is_no_verdict(self):
        for runner, ending in [([sys.executable], "bdb.BdbQuit"),
                               ([support.python_with("pytest"), "-m", "pytest"], "Quitting debugger")]:
            with self.subTest(ending):
                self.assertIn(ending, self.debugged("quit\ny\n", *runner))
                self.assertFalse(pathlib.Path(self.folder, "mrdt_failures").exists())

    def test_a_debugger_in_a_fork_names_the_option(self):
        def quit_debugger(count):
            raise bdb.BdbQuit

        for increment in (lambda count: breakpoint(), quit_debugger):
            with self.mistake("pass in_process=True"):
                self.report_of(counter(updates={"inc": increment}), "a inc")
