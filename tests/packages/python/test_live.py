import pathlib
from dataclasses import replace

import mrdt
import support
from library import Bag


def reload(doc, replica):
    return Bag(replica, doc.save())


def merge_saved(doc, other, source):
    assert other.replica == source
    doc.merge(Bag(source, other.save()))


def all_adds(events):
    return sorted(event.args[0] for event in events)


BAG = mrdt.Live(create=Bag, read=Bag.values, updates={"add": (mrdt.between(1, 3), Bag.add)}, merge=Bag.merge)
KEPT = replace(BAG, upkeep={"reload": reload, "count": lambda doc: len(doc.items)})
EVERYTHING = replace(KEPT, merge=None, syncs={"direct": Bag.merge, "saved": merge_saved}, fork=reload,
                     record=lambda doc, update: update(), receive=Bag.receive)


class LiveObjects(support.TestCase):
    def test_a_sound_subject_holds_and_meets_every_step(self):
        report = self.check(replace(EVERYTHING, spec=all_adds))
        self.assertNotIn("invariant", report["text"])
        for row in ("a sync via saved", "the upkeep reload", "updates received out of order"):
            self.assertRegex(report["text"], f"with {row} +[1-9]")

    def test_each_reproduction_passes_once_the_fault_is_repaired(self):
        counted = replace(EVERYTHING, read=lambda doc: len(doc.items), invariant=lambda doc: -1 not in doc.values())
        answering = replace(KEPT, updates={"add": (mrdt.fresh, lambda doc, value: doc.add(value)[1:])}, answers=["add"],
                            spec={"add": lambda events, value: [value]})
        for fault, subject, failed, steps in [
            ("arrival order", BAG, "convergence", "merge"),
            ("raises", BAG, "crash", "merge [ab]$"),
            ("raises after a read", BAG, "crash", "merge"),
            ("loses", KEPT, "convergence", "^a add 1; a read; a reload; a read$"),
            ("later", KEPT, "convergence", "^a reload; a add 1; a read$"),
            ("again", EVERYTHING, "convergence", "^a add 1; a read; a receive 1; a read$"),
            ("later", counted, "invariant", "add 1$"),
            ("later", answering, "spec", r"^a reload; a add (\d+) -> \[\1\]$"),
        ]:
            with self.subTest(fault, failed=failed):
                self.assertRegex(self.reproduced_steps(subject, fault, failed), steps)

    def test_a_hang_and_a_segmentation_fault_are_shrunk(self):
        for fault, message in [("hangs", "did not answer within 0.3 s"), ("segfault", "closed its connection")]:
            failure = self.error_of(BAG, fault, steps=4, branches=2, call_timeout=0.3).report["failure"]
            self.assertEqual((failure["property"], failure["length"]), ("crash", 4))
            self.assertIn(message, failure["message"])

    def test_a_random_id_is_no_verdict(self):
        error = self.error_of(BAG, "random id")
        self.assertEqual(error.report["verdict"], "inconclusive")
        self.assertIn("Look for a random id", str(error))

    def test_a_built_in_specification_keeps_to_the_domains(self):
        def erase(letters, span):
            assert sum(span) <= len(letters)
            del letters[span[0]:sum(span)]

        def insert(letters, at, text):
            assert at <= len(letters)
            letters[at:at] = text

        text = mrdt.Live(create=lambda _: [], read="".join, merge=list.extend, spec="text", updates={
            "insert": (mrdt.gap_in("read"), mrdt.text, insert), "erase": (mrdt.range_in("read"), erase)})
        error = self.error_of(text, branches=1)
        self.assertIsNone(error.report["failure"], error)
        self.assertIn("never met", str(error))

    def test_a_history_file_is_replayed_and_shrunk(self):
        path = pathlib.Path(self.folder, "-it's.history")
        path.write_text("a add 3\na add 2\nb fork a\nb add 1\na add 2\na merge b\n")
        self.assertEqual(mrdt.replay(BAG, path, quiet=True)["verdict"], "holds")
        for run, length in [(mrdt.replay, 6), (mrdt.shrink, 4)]:
            with support.faulty("raises"), self.assertRaises(AssertionError) as caught:
                run(BAG, path, failures=None)
            self.assertEqual(caught.exception.report["failure"]["length"], length)
