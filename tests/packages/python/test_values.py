import collections
import contextlib
import copy
import dataclasses
import datetime
import enum
import json
import random
import uuid
from decimal import Decimal
from fractions import Fraction

import mrdt
import support
from mrdt._answers import Answers
from mrdt._binding import Binding
from mrdt._data import canonical_text
from mrdt._ledger import Ledger
from support import counter

Pair = collections.namedtuple("Pair", "left right")
Colour = enum.Enum("Colour", "RED GREEN")
Signal = enum.Enum("Colour", "RED AMBER")
Level = enum.IntEnum("Level", "LOW HIGH")
Word = enum.StrEnum("Word", {"RED": "RED"})
Open, Closed, OtherOpen = (dataclasses.make_dataclass(name, ["value"], frozen=True)
                           for name in ("Open", "Closed", "Open"))


@dataclasses.dataclass(frozen=True)
class Stamped:
    value: int
    time: int = dataclasses.field(compare=False)


@dataclasses.dataclass
class Angle:
    degrees: int

    def __eq__(self, other):
        return isinstance(other, Angle) and (self.degrees - other.degrees) % 360 == 0


@dataclasses.dataclass(frozen=True)
class Signed:
    value: int
    author: int

    def __eq__(self, other):
        return isinstance(other, Signed) and self.value == other.value


class LeftOnly(Pair):
    __hash__ = Pair.__hash__

    def __eq__(self, other):
        return isinstance(other, LeftOnly) and self.left == other.left


NOON = datetime.datetime(2020, 1, 1, 12, tzinfo=datetime.timezone.utc)
HASHABLE = [
    None, 0, 1, True, False, 1.0, -0.0, 2, Level.HIGH, 0.5, Decimal("0.50"), Fraction(1, 2), 0.1, Decimal("0.1"),
    Decimal("0.10"), Fraction(1, 10), "0.1", 2 ** 70, 2.0 ** 70, 2 ** 70 + 1, 10 ** 400, float("inf"), Decimal("inf"),
    "inf", 1 + 0j, "RED", Word.RED, Colour.RED, Signal.RED, "\ud800", "\\ud800", "<list>", b"", b"\x01", NOON,
    NOON.astimezone(datetime.timezone(datetime.timedelta(hours=1))), str(NOON), NOON.date(), uuid.UUID(int=1),
    Stamped(1, 1), Stamped(1, 2), Stamped(2, 2), range(0), range(1, 2),
]


def drawn(chance, leaves, depth, hashable=False):
    if depth == 0 or chance.random() < 0.2:
        return chance.choice(leaves if hashable or chance.random() < 0.9 else [Angle(0), Angle(360), Angle(1)])
    count = chance.randrange(3)
    keys = [drawn(chance, leaves, depth - 1, True) for _ in range(count)]
    parts = [drawn(chance, leaves, depth - 1, hashable) for _ in range(count)]
    choices = [tuple(parts), frozenset(keys), Pair(*[*parts, 0, 0][:2]),
               chance.choice([Open, Closed, OtherOpen])(tuple(parts))]
    return chance.choice(choices if hashable else choices + [
        parts, set(keys), dict(zip(keys, parts)), {"value": parts}, collections.deque(parts),
        collections.Counter(keys)])


def ours_wins(first, second):
    """After two concurrent writes, one replica reads the first value and the other the second."""
    return mrdt.Immutable(initial=(frozenset(), 0), read=lambda state: [None, first, second][state[1]],
                          updates={"set": (mrdt.one_of(1, 2), lambda state, value, time: (state[0] | {time}, value))},
                          merge=lambda ours, theirs: (ours[0] | theirs[0], (ours, theirs)[ours[0] < theirs[0]][1]))


class Equality(support.TestCase):
    def test_two_answers_are_sent_alike_exactly_if_they_are_equal_and_come_back_equal(self):
        binding, equal_pairs = Binding(counter()), 0
        for seed in range(150):
            chance = random.Random(seed)
            start = chance.randrange(len(HASHABLE))
            values = [drawn(chance, (HASHABLE * 2)[start:start + 4], chance.randrange(3)) for _ in range(30)]
            with contextlib.closing(Ledger()) as ledger:
                # As two forks would be: they share only the ledger.
                forks = Answers(binding, ledger), Answers(binding, ledger)
                sent = [json.loads(json.dumps(chance.choice(forks).sent(value, "read"))) for value in values]
                texts = list(map(canonical_text, sent))
                for index, value in enumerate(values):
                    self.assertEqual(chance.choice(forks).rebuilt(sent[index], "read"), value, seed)
                    for other, text in zip(values[:index], texts):
                        self.assertEqual(text == texts[index], value == other, (seed, value, other))
                        equal_pairs += value == other and repr(value) != repr(other)
        self.assertGreater(equal_pairs, 300)

    def test_replicas_agree_as_python_says(self):
        ordered = collections.OrderedDict
        for first, second in [
            (Open(1), Closed(1)), (Open(1), OtherOpen(1)), ((1,), [1]), ({1}, [1]), (Colour.RED, "RED"), (1, True),
            (Decimal("0.1"), Decimal("0.10")), (Angle(0), Angle(360)), (ordered(x=1, y=2), ordered(y=2, x=1)),
            (ordered(x=1, y=2), {"y": 2, "x": 1}), (collections.Counter(x=0), collections.Counter()),
            (2 ** 70, 2.0 ** 70), (2 ** 70, 2 ** 70 + 1), (Signed(1, 1), Signed(1, 2)), (Signed(1, 1), Signed(2, 1)),
            (LeftOnly(1, 1), LeftOnly(1, 2)), (Stamped(Signed(1, 1), 1), Stamped(Signed(1, 2), 2)),
        ]:
            with self.subTest(first=first, second=second):
                self.assertVerdict("holds" if first == second else "fails", ours_wins(first, second),
                                   "b fork a; a set 1; b set 2; c fork a; a merge b; b merge c")

    def test_a_specification_may_give_another_kind_of_collection_and_nothing_else(self):
        for given, expected, verdict in [
            ({2, 10}, [2, 10], "holds"), ({"x": {(2,), (10,)}}, {"x": [[2], [10]]}, "holds"), ((1, 2), [1, 2], "holds"),
            (Decimal("1.0"), Decimal("1.00"), "holds"), (float("nan"), float("nan"), "holds"), (True, 1, "holds"),
            ([3, 2, 4], {2, 3, 4}, "fails"), ([2, 2], {2}, "fails"), (Colour.RED, "RED", "fails"),
            (Open(1), Closed(1), "fails"), (Decimal("0.1"), 0.1, "fails"), (b"\x01", [1], "fails"),
        ]:
            with self.subTest(given=given, expected=expected):
                self.assertVerdict(verdict, counter(read=lambda _: given, spec=lambda _: expected), "a inc")

    def test_a_built_in_specification_gets_plain_numbers(self):
        self.assertVerdict("holds", counter(read=Decimal, spec="counter"), support.BOTH_INCREMENT)


class Arguments(support.TestCase):
    def test_functions_and_rules_get_values_in_their_own_classes(self):
        listed = [1, 1.0, True, float("inf"), Colour.RED, "RED", (Pair(1, 2), Decimal("0.50")), {2: "\ud800"}]
        texts = set(map(repr, listed))

        def add(items, fields, time):
            assert list(fields) == ["z", "a"] and repr(fields["z"]) in texts
            return items | {Open((time, Colour.GREEN))}, (time, Colour.RED)

        def remove(items, item):
            assert any(item is one for one in items)
            return items - {item}

        def allows(events, answer):
            added = {Open((event.time, Colour.GREEN)) for event in events if event.verb == "add"
                     and repr(event.args[0]["z"]) in texts and event.value == (event.time, Colour.RED)}
            return type(answer) is frozenset and answer == added - {event.args[0] for event in events
                                                                    if event.verb == "remove"}

        self.assertVerdict("holds", mrdt.Immutable(
            initial=frozenset(), read=lambda items: items, answers=["add"], allows={"read": allows},
            updates={"add": (mrdt.record(z=mrdt.one_of(*listed), a=mrdt.fresh), add),
                     "remove": (mrdt.element_of("read"), remove)},
            merge=lambda base, ours, theirs: (ours & theirs) | (ours - base) | (theirs - base)), model="nested")

    def test_allows_gets_the_answer_as_it_was_given(self):
        for read, unordered in [(lambda count: collections.Counter(x=count), []), (lambda count: [count, -1], "read")]:
            allows = {"read": lambda events, answer: repr(answer) == repr(read(len(events)))}
            self.assertVerdict("holds", counter(read=read, unordered=unordered, allows=allows))
        self.assertVerdict("holds", counter(read=lambda count: iter([count]), unordered=["read"],
                                            allows={"read": lambda events, answer: list(answer) == [len(events)]}))

    def test_the_initial_state_keeps_its_identity(self):
        nothing = [0]
        subject = counter(initial=nothing, read=lambda state: state is nothing, updates={"inc": copy.copy},
                          merge=lambda ours, theirs: theirs if ours is nothing else ours)
        self.assertVerdict("holds", subject, "a read -> true; a inc; a read -> false")


class HistoryFiles(support.TestCase):
    def test_a_file_may_give_answers_and_elements_in_plain_json(self):
        items = frozenset({Open(2), Open(10)})
        subject = counter(initial=items, merge=frozenset.__and__,
                          updates={"remove": (mrdt.element_of("read"), lambda state, item: state - {item})},
                          queries={"price": lambda state: Decimal("0.50") * len(state)},
                          spec=lambda events: items - {event.args[0] for event in events})
        steps = 'a read -> [{"value":10},{"value":2}]; a remove {"value":2}; a price -> "%s"'
        self.assertVerdict("holds", subject, steps % "0.50")
        self.assertVerdict("fails", subject, steps % "1.00")

    def test_an_argument_outside_one_of_must_stand_for_itself(self):
        def taking(value):
            return counter(updates={"put": (mrdt.one_of(value), lambda count, _: count + 1)})

        for value, other in [(Colour.RED, '"GREEN"'), (Decimal(1), '"2"'), (Open(1), '{"value":2}'),
                             (Pair(1, 1), "[2,2]")]:
            with self.mistake("stands for no value in one_of"):
                self.report_of(taking(value), f"a put {other}")
        for value, other in [("x", '"y"'), (1.0, "2.5"), ([1], "[2]"), ({"b": [1], "a": 1}, "{}")]:
            self.assertVerdict("holds", taking(value), f"a put {other}")

    def test_a_saved_failure_passes_once_the_subject_is_repaired(self):
        for answer in (lambda count: Decimal("0.10") * count, lambda count: [Open, Closed][count > 1](0)):
            repaired = counter(read=answer, spec=lambda events: answer(len(events)))
            faulty = dataclasses.replace(repaired, merge=lambda base, ours, theirs: max(ours, theirs))
            path = self.report_of(faulty, support.BOTH_INCREMENT, failures=self.folder)["error"].history
            self.assertRaises(mrdt.CheckError, mrdt.replay, faulty, path, failures=None)
            self.assertEqual(mrdt.replay(repaired, path, quiet=True)["verdict"], "holds")
