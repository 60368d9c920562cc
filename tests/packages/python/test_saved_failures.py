"""A check first replays the failures that earlier checks have saved."""
import concurrent.futures
import os
import pathlib
from unittest import mock

import support
from mrdt._files import written
from support import counter

SOUND = counter(spec="counter")
FAULTY = counter(spec="counter", read=lambda count: count + (count == 13))
THIRTEEN_STEPS = "subject: tally\n" + "a inc\n" * 13


class Replays(support.TestCase):
    def setUp(self):
        super().setUp()
        self.quick |= {"name": "tally"}

    def files(self):
        return sorted(os.listdir(self.folder))

    def test_a_saved_failure_is_replayed_until_it_is_repaired(self):
        history = self.error_of(FAULTY, steps=60).history
        self.assertIn("subject: tally\n", history.read_text())
        self.assertIn(f"{history} still fails", str(self.error_of(FAULTY, steps=60, histories=1)))
        self.assertEqual(self.check(SOUND)["verdict"], "holds")

    def test_only_the_failures_of_this_subject_are_replayed_and_only_if_failures_are_saved(self):
        self.write("mrdt_failures/saved.history", THIRTEEN_STEPS)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)
        del self.quick["failures"]
        for options, is_replayed in [({"failures": None}, False), ({"failures": False}, False),
                                     ({"name": "other"}, False), ({}, True)]:
            with self.subTest(options):
                self.assertEqual("still fails" in str(self.error_of(FAULTY, steps=60, **options)), is_replayed)

    def test_a_failure_that_comes_again_adds_no_file(self):
        first = self.error_of(FAULTY, steps=60)
        renamed = first.history.rename(first.history.with_name("thirteen.history"))
        renamed.write_text("# The unlucky number.\n" + renamed.read_text())
        files = self.files()
        for seed in (2, 3, "random"):
            again = self.error_of(FAULTY, steps=60, seed=seed)
            self.assertEqual((again.history, again.reproduction, self.files()), (renamed, first.reproduction, files))

    def test_a_file_that_no_longer_fits_is_named_once_in_a_pass_and_in_a_failure(self):
        self.write("old.history", "subject: tally\na reset\n")
        with support.printed() as output:
            self.check(SOUND, quiet=False)
        failure, inconclusive = self.error_of(FAULTY, steps=60), self.error_of(SOUND, least_histories=10 ** 6)
        for text in (output.getvalue(), str(failure), str(inconclusive)):
            self.assertEqual(text.count("old.history"), 1, text)


class Writing(support.TestCase):
    def test_writers_at_the_same_time_neither_replace_nor_double_a_file(self):
        texts = [letter * 1_000_000 for letter in "ab"] * 8
        stem = pathlib.Path(self.folder, "failure")
        with concurrent.futures.ThreadPoolExecutor(8) as pool:
            paths = list(pool.map(lambda text: written(stem, ".history", text), texts))
        self.assertTrue([path.read_text() for path in paths] == texts)
        self.assertEqual(sorted(os.listdir(self.folder)), ["failure.history", "failure_2.history"])

    def test_a_write_that_breaks_off_leaves_nothing(self):
        def fill_the_disk(path, content):
            path.write_text("a in")
            self.assertEqual(list(path.parent.glob("*.history")), [])
            raise OSError("No space left on device")

        with mock.patch.object(pathlib.Path, "write_bytes", fill_the_disk):
            self.assertRaises(OSError, written, pathlib.Path(self.folder, "failure"), ".history", "a inc\n")
        self.assertEqual(os.listdir(self.folder), [])

    def test_a_file_system_without_links_will_do(self):
        with mock.patch.object(os, "link", side_effect=PermissionError):
            paths = [written(pathlib.Path(self.folder, "failure"), ".history", text) for text in "aba"]
        self.assertEqual([path.name for path in paths], ["failure.history", "failure_2.history", "failure.history"])
        self.assertEqual([path.read_text() for path in paths], list("aba"))
