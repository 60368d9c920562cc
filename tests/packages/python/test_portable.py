"""The ways that the package takes on macOS. They run here in a process that lacks what only Linux has."""
import os
import pathlib
import sys

import support

PRELUDE = """
import as_on_macos
import concurrent.futures, ctypes, os, threading
import support
from support import counter

case = support.TestCase()
case.setUp()
"""


class Portable(support.TestCase):
    def assertPasses(self, lines):
        """The temporary folder's path is too long for a socket."""
        temporary = pathlib.Path(self.folder, "long" * 30)
        temporary.mkdir()
        script = self.write("script.py", PRELUDE + "".join(f"{line}\n" for line in [*lines, "case.doCleanups()"]))
        path = os.pathsep.join([str(support.PACKAGE.parent), os.path.dirname(support.__file__)])
        run = self.run_in_folder(sys.executable, "-W", "error", script, TMPDIR=str(temporary), PYTHONPATH=path)
        self.assertEqual((run.returncode, run.stdout, os.listdir(temporary)), (0, "", []))

    def test_a_check_holds_and_fails_without_a_fork(self):
        self.assertPasses([
            "case.assertVerdict('holds', counter(spec='counter'))",
            "biased = counter(spec='counter', updates={'inc': lambda count: count + 1 + bool(os.environ['FAULT'])})",
            "case.assertIn('a inc', case.reproduced_steps(biased, 'bias', 'spec'))",
        ])

    def test_a_hang_is_still_a_failure(self):
        self.assertPasses([
            "hangs = counter(updates={'inc': lambda count: threading.Event().wait()})",
            "report = case.assertVerdict('fails', hangs, 'a inc', call_timeout=0.3)",
            "case.assertEqual(report['failure']['headline'], 'hangs')",
        ])

    def test_forks_can_be_asked_for(self):
        self.assertPasses([
            "as_on_macos.may_fork = True",
            "crashes = counter(updates={'inc': lambda count: ctypes.string_at(0)})",
            "report = case.assertVerdict('fails', crashes, 'a inc', in_process=False)",
            "case.assertIn('Segmentation fault', str(report['error']))",
            "pool = case.enterContext(concurrent.futures.ThreadPoolExecutor(1))",
            "pool.submit(int).result()",
            "needs_thread = counter(updates={'inc': lambda count: pool.submit(abs, count + 1).result()})",
            "case.assertVerdict('holds', needs_thread, 'a inc', in_process=False)",
        ])
