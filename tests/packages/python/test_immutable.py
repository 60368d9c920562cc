import collections
import enum
import functools
import operator
import os
import random
from dataclasses import dataclass, replace
from unittest import mock

import mrdt
import support
from library import has, merge_counts
from mrdt._data import NoLiteral, literal, plain

COUNTER = mrdt.Immutable(initial=0, read=int, updates={"inc": lambda count: count + 1}, merge=merge_counts)
Pair = collections.namedtuple("Pair", "left right")


class Colour(enum.Enum):
    RED = 1


class Conflict(Exception):
    pass


@dataclass(frozen=True)
class Field:
    value: int = 0
    time: int = 0

    @staticmethod
    def merge(base, ours, theirs):
        if ours in (base, theirs) or theirs == base:
            return theirs if ours == base else ours
        if has("never") or has("one way") and ours.time > theirs.time:
            return max(ours, theirs, key=operator.attrgetter("time"))
        raise Conflict


class Opaque:
    def __init__(self, count=0):
        self.count = count


class ImmutableStates(support.TestCase):
    def test_plain_data_gets_the_closure_engine_and_other_states_with_a_key(self):
        def bound(subject):
            report = mrdt.check(subject, engine="closure", updates=3, quiet=True)
            return report["certificate"]["models"]["criss-cross"]["closure"]["updates"]

        opaque = mrdt.Immutable(
            initial=Opaque(), read=lambda it: it.count, updates={"inc": lambda it: Opaque(it.count + 1)},
            merge=lambda *sides: Opaque(merge_counts(*(side.count for side in sides), 0)), spec="counter")
        self.assertEqual(bound(COUNTER), 3)
        with self.assertRaisesRegex((mrdt.CheckError, mrdt.UsageError), "key"):
            bound(opaque)
        self.assertEqual(bound(replace(opaque, key=lambda it: str(it.count))), 3)
        self.reproduced_steps(opaque, "no base", "spec")

    def test_only_a_function_inside_a_state_is_named_as_an_obstacle_to_the_closure(self):
        by_identity = mrdt.Immutable(
            initial=(0, False), read=lambda it: it[0], updates={"inc": lambda it: (it[0] + 1, False)}, spec="counter",
            merge=lambda base, ours, theirs: (ours[0] + theirs[0] - base[0], ours is base))
        with self.assertRaisesRegex(mrdt.CheckError, "claims nothing") as caught:
            mrdt.check(by_identity, engine="closure", updates=2, failures=None)
        self.assertNotIn("not plain data", str(caught.exception))

    def test_a_reproduction_spells_out_virtual_bases_and_imports_the_library(self):
        subject = replace(COUNTER, spec="counter")
        self.reproduced_steps(subject, "virtual base", "spec", steps=24)
        text = self.error_of(subject, "virtual base", steps=24).reproduction.read_text()
        self.assertRegex(text, r"(?s)from library import merge_counts.*base\d+ = merge_counts")

    def test_sets_are_compared_by_their_contents(self):
        subject = mrdt.Immutable(
            initial=frozenset(), read=lambda items: {Colour.RED: items},
            updates={"add": (mrdt.one_of([1, 2], "\u2028'\"\\"), lambda items, value: items | {value})},
            merge=lambda ours, theirs: ours if has("ours") else ours | theirs)
        self.assertFalse(self.check(subject)["certificate"]["scope"]["has_base"])
        self.reproduced_steps(subject, "ours", "convergence", name='"""\n../it\'s')

    def test_conflicts_are_judged(self):
        field = mrdt.Immutable(initial=Field(), read=lambda it: it.value, merge=Field.merge, conflict=Conflict,
                               updates={"set": (mrdt.fresh, lambda _, value, time: Field(value, time))})
        judged = replace(field, conflicts=lambda events: {"ours", "theirs"} <= {event.side for event in events})
        options = {"engine": "exhaustive", "steps": 4, "histories": None, "model": "nested"}
        self.assertIsNone(self.error_of(judged, **options).report["failure"])
        self.reproduced_steps(field, "one way", "convergence", **options)
        self.assertRegex(self.reproduced_steps(judged, "never", "spec", **options), "-> conflict$")

    def test_an_update_may_be_refused_and_a_specification_may_allow_several_answers(self):
        def take(count):
            if count <= 0:
                raise LookupError
            return count - 1, count

        subject = replace(COUNTER, updates={**COUNTER.updates, "take": take}, answers=["take"], refusal=LookupError,
                          allows={"read": lambda events, given: given <= len(events) or "there are not so many"})
        refusals = self.check(subject)["certificate"]["models"]["criss-cross"]["random"]["refusals"]
        self.assertGreater(refusals["refused_updates"], 0)
        self.reproduced_steps(subject, "no base", "spec")

    def test_functions_from_one_factory_keep_their_own_variables(self):
        def adding(amount):
            def add(count):
                return count + amount
            return add

        def merge(base, ours, theirs):
            return 7 if has("opposites") and ours * theirs < 0 else ours + theirs - base

        by_lambda = (lambda amount: lambda count: count + amount)
        for make in (adding, by_lambda, lambda amount: functools.partial(operator.add, amount)):
            subject = replace(COUNTER, updates={"inc": make(1), "dec": make(-1)}, merge=merge, spec="pn-counter")
            self.assertRegex(self.reproduced_steps(subject, "opposites", "spec"), "inc.*dec|dec.*inc")


class Usage(support.TestCase):
    def test_a_mistake_is_named_and_is_no_verdict(self):
        for change, cause in [
            ({"merge": None}, "either merge or syncs"),
            ({"merge": lambda ours: ours}, r"must take \(base, ours, theirs\)"),
            ({"initial": dict}, "not a function"),
            ({"updates": {"inc": (1, int)}}, "domains such as"),
            ({"updates": {"inc": lambda count, amount: count}}, "give a domain for each"),
            ({"updates": {"inc": lambda count: None}}, "must return the new state"),
            ({"read": Opaque}, "Opaque, which is not plain data"),
            ({"spec": "countr"}, "did you mean 'counter'"),
            ({"spec": "pn-counter"}, "'dec'. is missing"),
            ({"spec": "counter", "updates": {"inc": int, "reset": int}}, "would never be called"),
            ({"spec": {"size": len}}, "names 'size'"),
            ({"spec": lambda events: 1 // 0}, "specification.*ZeroDivisionError"),
        ]:
            with self.mistake(cause):
                self.check(replace(COUNTER, **change))
        with self.mistake("did you mean '--seed'"):
            self.check(COUNTER, sead=1)

    def test_a_search_that_shows_nothing_does_not_pass(self):
        self.assertEqual(self.error_of(replace(COUNTER, read=lambda _: 0)).report["verdict"], "inconclusive")

    def test_a_failure_survives_a_folder_that_cannot_be_written(self):
        self.assertRegex(str(self.error_of(replace(COUNTER, spec="counter"), "no base", failures="/dev/null/x")),
                         "(?s)fails.*Could not write")

    def test_without_the_command_it_says_how_to_get_it(self):
        with mock.patch.dict(os.environ, MRDT_COMMAND="", PATH=self.folder):
            self.assertRaisesRegex(FileNotFoundError, "no mrdt command on the PATH.*scripts/run", self.check, COUNTER)

    def test_a_key_gives_its_value_again_and_answers_lose_no_difference(self):
        chance = random.Random(1)
        leaves = [0, 1.5, float("inf"), 2 ** 70, "", "\ud800", "\ud801", b"a", None, Colour.RED, Field(), Field(1)]

        def draw(depth):
            parts = [draw(depth - 1) for _ in range(chance.randrange(3) if depth else 0)]
            return chance.choice([chance.choice(leaves), tuple(parts), frozenset(parts), Pair(tuple(parts), 0)])

        for _ in range(1000):
            value = {draw(2): [draw(3)], 7: {draw(1)}}
            self.assertEqual(eval(literal(value, lambda kind: kind.__name__)), value)
        self.assertEqual(len({repr(plain({leaf})) for leaf in leaves}), len(leaves))
        self.assertRaises(NoLiteral, literal, [Opaque()], str)
