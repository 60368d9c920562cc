"""What a long check shows. The clock is the test's own, so nothing here waits."""
import os
import shlex
from unittest import mock

import support
from mrdt import _console, _progress
from mrdt._program import find_program
from support import counter


def lines_shown(updates, **settings):
    """Each update is a time, and what the command has logged by then."""
    shown, clock = [], mock.Mock(return_value=100)
    progress = _progress.Progress("tags", clock=clock, write=shown.append, **settings)
    for seconds, logged in updates:
        clock.return_value = 100 + seconds
        progress.update(logged)
    return [line.removeprefix("mrdt: tags: ") for line in shown]


class Progress(support.TestCase):
    def test_a_short_check_and_a_quiet_one_show_nothing(self):
        self.assertEqual(lines_shown([(1, b"early\n"), (9.9, b"")]), [])
        self.assertEqual(lines_shown([(60, b"late\n")], is_quiet=True), [])

    def test_each_new_line_of_the_command_is_shown_once_it_is_whole(self):
        self.assertEqual(lines_shown([(1, b"early\n"), (10, b""), (11, b"one\ntw"), (12, b"o\n"), (13, b"")]),
                         ["still running after 10 s", "one", "two"])

    def test_no_silence_lasts_half_a_minute(self):
        self.assertEqual(lines_shown([(seconds, b"line\n" * (seconds == 40)) for seconds in range(70)]),
                         ["still running after 10 s", "still running after 35 s", "line", "still running after 65 s"])

    def test_a_check_passes_on_what_the_command_logs(self):
        real = shlex.quote(find_program().path)
        command = self.write("logs", f'#!/bin/sh\necho halfway >&2\nexec {real} "$@"\n', 0o700)
        self.enterContext(mock.patch.dict(os.environ, MRDT_COMMAND=str(command)))
        self.enterContext(mock.patch.object(_progress, "_SECONDS_UNTIL_FIRST_LINE", 0))
        for in_process in (False, True):
            with support.printed() as output, mock.patch.object(_console, "uncaptured_stderr", output):
                self.check(counter(), name="tags", quiet=False, in_process=in_process)
            self.assertRegex(output.getvalue(), r"^mrdt: tags: still running after \d+ s\nmrdt: tags: halfway\n")
