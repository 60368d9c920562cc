import collections
import functools
import operator
import os
import pathlib
import sys
from dataclasses import replace
from unittest import mock

import mrdt
import support
from support import BOTH_INCREMENT, counter

TALLY = mrdt.Live(create=lambda replica: set(), read=len, updates={"inc": lambda doc, time: doc.add(time)},
                  merge=set.update)


def times(**changes):
    """A counter that merges two states."""
    return counter(**dict(initial=frozenset(), read=len, updates={"inc": lambda state, time: state | {time}},
                          merge=operator.or_, spec="counter") | changes)


def opaque(function):
    return lambda *args, **keywords: function(*args, **keywords)


async def later(*_):
    return True


def yields(*_):
    yield True


class Members(support.TestCase):
    def test_a_function_gets_what_its_parameters_plainly_ask_for(self):
        def with_time(state, time):
            return state | {time}

        @functools.wraps(with_time)
        def renamed(state, *, replica):
            return with_time(state, replica)

        for number, subject in enumerate([
            times(merge=lambda ours, theirs, replica: ours | theirs),
            times(merge=lambda mine, other, replica, source: mine | other),
            times(merge=lambda ours, theirs, strict=False: ours | theirs),
            times(merge=mock.Mock(side_effect=operator.or_)),
            times(updates={"inc": lambda state, *rest, time: state | {time}}),
            times(updates={"inc": lambda state, **context: state | {context["time"]}}),
            times(updates={"inc": renamed}),
            counter(spec="counter", updates={"inc": functools.partial(lambda count, time: count + time, time=1)}),
            counter(spec="counter", merge=lambda ours, theirs, base: ours + theirs - base),
            counter(spec="counter", merge=lambda base, target, source: target + source - base),
            counter(spec="counter", merge=opaque(lambda base, ours, theirs: ours + theirs - base)),
            counter(updates={"inc": lambda count: (count + 1, 0)}, answers="inc", refusal=[KeyError]),
            replace(TALLY, create=lambda: set(), spec="counter"),
            replace(TALLY, create=opaque(lambda: set()), spec="counter"),
            replace(TALLY, merge=lambda doc, source: doc.update(source) or set(doc), spec="counter"),
            replace(TALLY, updates={"inc": lambda doc, time: doc.add(time) or doc.clear}, spec="counter"),
            replace(TALLY, create=lambda _: {}, merge=dict.update,
                    updates={"inc": lambda doc: doc.setdefault("x", {})}),
        ]):
            with self.subTest(number):
                self.assertVerdict("holds", subject, BOTH_INCREMENT)

    def test_a_parameter_gets_the_thing_whose_name_it_bears(self):
        class Counts:
            def __init__(self, counts=(), replica=None):
                self.counts, self.replica = dict(counts), replica

            def inc(self):
                self.counts[self.replica] = self.counts.get(self.replica, 0) + 1
                return Counts(self.counts)

            def merge(self, doc):
                self.counts |= {key: max(count, self.counts.get(key, 0)) for key, count in doc.counts.items()}

            def clone(self, deep=True, replica=None):
                return Counts(self.counts if deep is True else None, replica)

        live = mrdt.Live(create=Counts, read=lambda doc: sum(doc.counts.values()), updates={"inc": Counts.inc},
                         merge=Counts.merge, spec="counter")
        for number, subject in enumerate([
            counter(spec="counter", merge=lambda ours, theirs, *, base=0: ours + theirs - base),
            counter(spec="counter", merge=lambda one, other, replica, *, lca: one + other - lca),
            counter(spec="counter", merge=opaque(opaque(lambda ours, theirs, base: ours + theirs - base))),
            times(merge=None, syncs={"two": operator.or_, "any": lambda ours, theirs, *, base=None: ours | theirs}),
            times(receive=lambda state, after, before: state | (after - before)),
            counter(allows={"read": lambda answer, events: answer == len(events)}),
            counter(queries={"plus": (mrdt.one_of(1), operator.add)}, spec={"plus": lambda n, events: len(events) + n}),
            live,
            replace(live, create=lambda *, replica: Counts((), replica), fork=Counts.clone),
            replace(live, create=lambda order=sorted, replica=0: Counts(order(()), replica)),
            replace(live, create=lambda node, replica=None: Counts((), node)),
            replace(live, fork=lambda replica, number: replica.clone(True, number)),
            replace(live, fork=lambda replica, doc: doc.clone(True, replica),
                    merge=lambda source, doc: doc.merge(source)),
            replace(live, record=lambda update, doc: update(), receive=lambda change, into: into.merge(change)),
            replace(live, record=lambda doc, update: update(), receive=Counts.merge),
        ]):
            with self.subTest(number):
                self.assertVerdict("holds", subject, BOTH_INCREMENT + "; a inc; b receive 3" * bool(subject.receive))
        self.assertVerdict("fails", counter(allows={"read": lambda answer, events: answer != 1}), "a inc")

    def test_a_written_test_calls_functions_as_the_search_did(self):
        subject = mrdt.Live(create=lambda items=(), replica=0: set(items), read=len, spec="counter",
                            updates={"inc": lambda doc: doc.add(1)}, merge=lambda theirs, ours: ours.update(theirs))
        error = self.assertVerdict("fails", subject, BOTH_INCREMENT, failures=self.folder)["error"]
        self.assertRegex(error.reproduction.read_text(), r"(?s)create\(replica=0\).*merge\(b, a\)")

    def test_a_written_test_gives_no_replica_to_a_create_without_parameters(self):
        subject = replace(TALLY, create=lambda: set(), updates={"inc": lambda doc: doc.add(1)}, spec="counter")
        error = self.assertVerdict("fails", subject, BOTH_INCREMENT, failures=self.folder)["error"]
        self.assertIn("a = create()", error.reproduction.read_text())

    def test_a_failure_says_how_a_doubtful_function_was_called(self):
        for subject, remark in [
            (counter(spec="counter", merge=lambda a, b, c: a + b - c),
             "merge was called with base as `a`, ours as `b`, theirs as `c`."),
            (times(updates={"inc": lambda state, timestamp=0: state | {timestamp}}),
             "In updates['inc'], `timestamp` kept its default."),
        ]:
            self.assertIn(remark, str(self.assertVerdict("fails", subject, BOTH_INCREMENT)["error"]))
        plain = self.assertVerdict("fails", times(merge=lambda one, other: one), BOTH_INCREMENT)
        self.assertNotIn("as you meant", str(plain["error"]))

    def test_what_could_be_misread_is_refused(self):
        class Rules:
            def read(self, events):
                return len(events)

        class WithMethod(mrdt.Immutable):
            def invariant(self, state):
                return False

        for subject, cause in [
            (counter(merge=lambda one, two, three=None: one), "two states or three"),
            (times(merge=lambda *states: states[0] | states[1]), "holds only with two"),
            (times(merge=opaque(operator.or_)), "cannot take its 3 arguments"),
            (times(merge=opaque(lambda ours, theirs, replica: ours | theirs)), "two states or three"),
            (times(updates={"inc": opaque(lambda state, time=0: state | {time})}), "asks for time"),
            (counter(merge=lambda ours, theirs, replica_id: ours), "neither base nor replica"),
            (counter(merge=lambda mine, yours, older: mine + yours - older), "may want the base as older"),
            (counter(merge={"full": max}), "as syncs"),
            (replace(TALLY, create=lambda one, other: set()), r"create must take \(replica\)"),
            (counter(spec=Rules()), "a dictionary such as"),
            (counter(spec=lambda: 0), r"must take \(events\)"),
            (WithMethod(**vars(counter())), "WithMethod.invariant would never be used"),
            (counter(refusal=lambda error: True), "an exception class"),
            (counter(conflicts=KeyError), "belong in refusal or conflict"),
            (counter(upkeep={"trim": (mrdt.fresh, abs)}), "takes no domains"),
            (counter(settles="no"), "True or False"),
            (counter(invariant=later), "invariant is async"),
            (counter(conflicts=lambda events: later()), "conflicts is async"),
            (counter(invariant=yields), "gives a generator"),
            (counter(invariant=lambda count: count + 1), "must return a bool or a reason, and returned 1"),
            (counter(allows={"read": lambda events, answer: []}), "must return a bool or a reason"),
            (counter(key=lambda count: 1 // count), "key must return a string .* ZeroDivisionError"),
            (replace(TALLY, updates={"inc": yields}), "gives a generator"),
            (replace(TALLY, updates={"inc": lambda doc: lambda: doc.add(1)}), "returns a function"),
            (replace(TALLY, merge=set.union), "merge returns a new object"),
            (replace(TALLY, updates={"inc": lambda doc, time: doc | {time}}), "returns a new object"),
            (replace(TALLY, upkeep={"save": sorted}), "returns a list, which would replace the set"),
        ]:
            with self.mistake(cause):
                self.report_of(subject, BOTH_INCREMENT + "; a save" * ("save" in subject.upkeep))

    def test_a_misplaced_or_mistyped_option_is_refused(self):
        for options, cause in [
            ({"spec": "counter"}, r"write mrdt.Immutable\(spec="), ({"invariant": bool}, "member of the subject"),
            ({"exec": "true"}, "leave it out"), ({"updates": {"inc": abs}}, "belong in the subject"),
            ({"seed": False}, "is a number"), ({"quiet": "no"}, "True or False"), ({"failures": True}, "is a path"),
            ({"fast_froward": False}, "no option fast_froward"),
        ]:
            with self.mistake(cause):
                self.check(counter(), **options)
        for make, cause in [
            (lambda: counter(histories=1), r"write mrdt.check\(subject, histories="),
            (lambda: counter(invariants=bool), "did you mean 'invariant'"),
            (lambda: counter(fork=abs), "member of mrdt.Live"),
            (lambda: mrdt.list_of(int), "is no domain"), (lambda: mrdt.element_of(len), "the name of a query"),
            (lambda: mrdt.one_of(range(3)), r"one_of\(\*values\)"),
        ]:
            with self.mistake(cause):
                make()

    def test_a_doubtful_pass_has_a_note(self):
        def refuse(doc, *_):
            raise KeyError

        def spoil(doc, *_):
            doc.add(0)
            raise KeyError

        for subject, note in [
            (counter(invariant=lambda count: count < 2 or None), "True for some states and None for others"),
            (counter(invariant=lambda count: None), None),
            (replace(TALLY, merge=spoil, conflict=KeyError, fork=lambda doc, _: set(doc)), "merge changed its object"),
            (replace(TALLY, updates={"inc": spoil}, refusal=KeyError), "updates['inc'] changed its object"),
            (replace(TALLY, updates={"inc": refuse}, refusal=KeyError), None),
        ]:
            with self.subTest(note):
                notes = [one for one in self.report_of(subject, BOTH_INCREMENT)["notes"]
                         if "invariant" in one or "its object" in one]
                self.assertEqual([note in one for one in notes], [True] if note else [])

    def test_an_inconclusive_search_names_the_likely_cause(self):
        def record(doc, update):
            update()
            return iter(set(doc))

        error = self.assertVerdict("inconclusive", replace(TALLY, record=record, receive=set.update))["error"]
        self.assertIn("must be no iterator", str(error))
        subject = counter(initial=collections.deque([0]), read=sum, merge=lambda ours, theirs: max(ours, theirs),
                          updates={"inc": lambda state: collections.deque([1])})
        with self.assertRaisesRegex(mrdt.CheckError, "holds a deque"):
            mrdt.check(subject, updates=2, histories=5, steps=4, failures=None)

    def test_an_interrupted_command_interrupts_the_test(self):
        command = pathlib.Path(self.folder, "interrupted")
        command.write_text(f"#!{sys.executable}\nraise KeyboardInterrupt\n")
        command.chmod(0o700)
        with mock.patch.dict(os.environ, MRDT_COMMAND=str(command)):
            self.assertRaises(KeyboardInterrupt, self.check, counter())

    def test_a_function_that_only_describes_a_state_cannot_steer_the_search(self):
        def flush(doc):
            doc[0].update(doc[1])
            doc[1].clear()

        arrival_order = counter(initial=[], read=tuple, updates={"inc": lambda log, time: [*log, time]},
                                merge=lambda ours, theirs: ours + [time for time in theirs if time not in ours])
        sound = replace(arrival_order, merge=lambda ours, theirs: sorted({*ours, *theirs}),
                        spec=lambda events: [event.time for event in events])
        loses_pending = mrdt.Live(create=lambda _: (set(), set()), read=lambda doc: len(doc[0] | doc[1]),
                                  updates={"inc": lambda doc, time: doc[1].add(time)}, spec="counter",
                                  merge=lambda doc, source: doc[0].update(source[0]))
        steps = "b fork a; a inc; b inc; c fork a; a merge b; b merge c"
        for member, result in [("show", repr), ("key", repr), ("invariant", lambda _: True)]:
            with self.subTest(member):
                sorts, reverses = (lambda log: log.sort() or result(log)), (lambda log: log.reverse() or result(log))
                self.assertVerdict("fails", replace(arrival_order, **{member: sorts}), steps)
                self.assertVerdict("holds", replace(sound, **{member: reverses}), steps)
                if member != "key":
                    self.assertVerdict("fails", replace(loses_pending, **{member: flush}), steps)
                    repaired = replace(loses_pending, merge=lambda doc, source: doc[0].update(*source))
                    self.assertVerdict("holds", replace(repaired, **{member: flush}), histories=30)

    def test_an_error_has_its_class_and_its_stack(self):
        def fail_silently(count):
            raise LookupError

        error = self.assertVerdict("fails", counter(updates={"inc": fail_silently}), "a inc")["error"]
        self.assertRegex(str(error), "(?s)LookupError.*fail_silently")

    def test_an_update_that_never_runs_is_named(self):
        updates = {"inc": lambda count: count + 1, "dec": lambda count: {}["typo"]}
        report = self.assertVerdict("inconclusive", counter(updates=updates, refusal=KeyError))
        self.assertIn("'dec' never ran", report["text"])

    def test_the_updates_of_a_live_subject_are_compared_across_replicas(self):
        def take(doc):
            front = [item for item in doc[0] if item not in doc[1]][:1]
            doc[1].update(front)
            return front

        def merge(doc, source):
            doc[0].extend([item for item in source[0] if item not in doc[0]])
            doc[1].update(source[1])

        queue = mrdt.Live(create=lambda _: ([], set()), read=lambda doc: len(doc[0]), merge=merge, answers=["take"],
                          updates={"put": lambda doc, time: doc[0].append(time), "take": take})
        self.assertEqual(self.assertVerdict("fails", queue)["failure"]["property"], "convergence")
