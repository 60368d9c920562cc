import dataclasses
import os

import mrdt
from support import TestCase, counter


@dataclasses.dataclass(frozen=True)
class Card:
    id: int
    title: str = "new"
    is_done: bool = False


def rename(cards, at):
    return cards[:at] + (dataclasses.replace(cards[at], title="renamed"),) + cards[at + 1:]


def finish(cards, at):
    return cards[:at] + (dataclasses.replace(cards[at], is_done=True),) + cards[at + 1:]


def merge_cards(ours, theirs):
    if os.environ.get("FAULT"):  # the greater card wins whole
        return tuple(max(pair, key=dataclasses.astuple) for pair in zip(ours, theirs))
    return tuple(Card(one.id, max(one.title, other.title), one.is_done or other.is_done)
                 for one, other in zip(ours, theirs))


def board():
    return mrdt.Immutable(initial=(Card(7),), read=lambda cards: cards, merge=merge_cards, spec="keeps-edits",
                          updates={"rename": (mrdt.index_in("read"), rename),
                                   "finish": (mrdt.index_in("read"), finish)})


class KeepsEdits(TestCase):
    def test_it_looks_into_dataclasses_and_the_reproduction_asserts_the_fact(self):
        self.assertVerdict("holds", board())
        self.assertEqual(self.reproduced_steps(board(), "whole", "spec"),
                         "b fork a; a rename 0; b finish 0; a merge b; a read")
        error = self.error_of(board(), "whole")
        self.assertEqual(error.report["failure"]["fact"], {"path": [{"element": 7}, {"key": "is_done"}], "value": True})
        self.assertIn("parts_at(result, [{'element': 7}, {'key': 'is_done'}]), [True]", error.reproduction.read_text())

    def test_with_no_specification_a_lost_edit_is_a_note(self):
        greater = {"merge": lambda ours, theirs: max(ours, theirs)}
        notes = self.assertVerdict("holds", counter(**greater), engine=None)["notes"]
        self.assertRegex("".join(notes), "keeps-edits.*'inc' is lost")
        self.assertEqual(self.assertVerdict("holds", counter(**greater, spec="none"), engine=None)["notes"], [])

    def test_it_cannot_go_with_rules_of_ones_own(self):
        with self.mistake("cannot go with a built-in spec"):
            self.check(counter(spec="keeps-edits", allows={"read": lambda events, answer: True}))
