"""Which `mrdt` command the package runs."""
import os
import pathlib
import shutil
import sys
import tomllib
from unittest import mock

import support
from mrdt._program import find_program
from support import counter


class Lookup(support.TestCase):
    def setUp(self):
        """A copy of the package lies in the folder, so that a command can be put inside it."""
        super().setUp()
        shutil.copytree(support.PACKAGE, pathlib.Path(self.folder, "mrdt"), ignore=shutil.ignore_patterns("bin"))

    def command(self, path):
        return self.write(path, f'#!/bin/sh\necho {path} "$@"\nexit 5\n', 0o700)

    def console_script(self):
        target = tomllib.loads((support.PACKAGE.parent / "pyproject.toml").read_text())["project"]["scripts"]["mrdt"]
        module, function = target.split(":")
        return self.write("scripts/mrdt", f"#!{sys.executable}\nimport sys\nfrom {module} import {function}\n"
                          f"sys.exit({function}())\n", 0o700)

    def outcome(self, *args, given=""):
        path = os.pathsep.join(f"{self.folder}/{name}" for name in ("shims", "scripts", "path"))
        run = self.run_in_folder(*args or (sys.executable, "-m", "mrdt"), "--version", MRDT_COMMAND=str(given),
                                 PATH=path, PYTHONPATH=self.folder)
        return run.returncode, run.stdout

    def test_the_variable_comes_first_then_the_own_command_then_the_path(self):
        self.command("path/mrdt")
        self.assertEqual(self.outcome(), (5, "path/mrdt --version\n"))
        self.command("mrdt/bin/mrdt")
        self.assertEqual(self.outcome(), (5, "mrdt/bin/mrdt --version\n"))
        self.assertEqual(self.outcome(given=self.command("given")), (5, "given --version\n"))
        self.command("path/other")
        self.assertEqual(self.outcome(given="other"), (5, "path/other --version\n"))

    def test_the_real_command_runs(self):
        self.assertRegex(self.outcome(given=find_program().path)[1], r"^mrdt \d")

    def test_the_console_script_never_finds_itself(self):
        script = self.console_script()
        shim = self.write("shims/mrdt", f'#!/bin/sh\n{script} "$@"\n', 0o700)
        ways = [(script, ""), (shim, ""), (script, script), (script, shim)]
        for start, given in ways:
            status, output = self.outcome(start, given=given)
            self.assertEqual((status, output[:33]), (2, "Found no mrdt command on the PATH"))
        self.command("path/mrdt")
        for start, given in ways:
            self.assertEqual(self.outcome(start, given=given), (5, "path/mrdt --version\n"))

    def test_a_command_that_cannot_run_is_named(self):
        for path, problem in [
            (pathlib.Path(self.folder, "missing"), "Found no mrdt command at .*missing, where MRDT_COMMAND points"),
            (self.write("plain", ""), "Cannot run the mrdt command at .*plain, .*Permission denied"),
            (self.write("foreign", "\x7fELF", 0o700), "Cannot run .*Exec format error.*built for this platform"),
        ]:
            with self.subTest(path.name), mock.patch.dict(os.environ, MRDT_COMMAND=str(path)):
                self.assertRaisesRegex(FileNotFoundError, problem, self.check, counter())
                self.assertRegex(self.outcome(given=path)[1], f"^{problem}")
        self.write("mrdt/bin/mrdt", "")
        self.assertRegex(self.outcome()[1], "^Cannot run .*, inside this package")
