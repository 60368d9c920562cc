import copy
import dataclasses
import random

import mrdt
import support
from mrdt._sharing import other_sharings
from support import counter

EMPTY = {"n": 0}


def boxed(merge, **changes):
    return counter(**dict(initial={"n": 0}, read=lambda state: state["n"], merge=merge, spec="pn-counter",
                          updates={"inc": lambda state: {"n": state["n"] + 1},
                                   "dec": lambda state: {"n": state["n"] - 1}}) | changes)


def added(base, ours, theirs):
    return {"n": ours["n"] + theirs["n"] - base["n"]}


def with_shortcuts(otherwise):
    return lambda base, ours, theirs: theirs if ours is base else ours if theirs is base else otherwise(
        base, ours, theirs)


def appended(state, name, time):
    state = copy.deepcopy(state)
    state[name].append(time)
    return state


def lists(initial):
    return counter(initial=initial, read=lambda state: len(state["up"]) - len(state["down"]), spec="pn-counter",
                   updates={"inc": lambda state, time: appended(state, "up", time),
                            "dec": lambda state, time: appended(state, "down", time)},
                   merge=lambda ours, theirs: {name: sorted({*ours[name], *theirs[name]}) for name in ours})


def register(**changes):
    return counter(**dict(initial=(0, None, 0), read=lambda state: state[2], merge=lambda ours, theirs: max(
        ours, theirs, key=lambda state: state[0]), updates={
            "inc": lambda _, time, replica: (time, replica, 1), "dec": lambda _, time, replica: (time, replica, 2)})
        | changes)


def history_within(chance, updates, upkeep):
    steps = ["b fork a", "c fork a"]
    for _ in range(14):
        ours, theirs = chance.sample("abc", 2)
        verb = chance.choice(["inc", "dec"] * (updates > 0) + [f"merge {theirs}"] * 3 + list(upkeep))
        updates -= verb in ("inc", "dec")
        steps.append(f"{ours} {verb}")
    return "; ".join(steps)


class DerivedKeys(support.TestCase):
    def closure_verdict(self, subject):
        self.quick = {"engine": "closure", "updates": 3, "quiet": True}
        return self.report_of(subject)["verdict"]

    def test_what_lies_within_a_claimed_bound_passes_replay(self):
        chance = random.Random(1)
        for subject in (boxed(with_shortcuts(added)), lists({"up": [], "down": []}),
                        register(upkeep={"reload": lambda state, replica: tuple(list(state))})):
            self.assertEqual(self.closure_verdict(subject), "holds")
            paths = [self.history(history_within(chance, 3, subject.upkeep)) for _ in range(60)]
            self.assertEqual(len(mrdt.replay(subject, self.folder, quiet=True)["files"]), len(paths))
            self.setUp()

    def test_nothing_is_claimed_of_a_subject_that_a_short_history_breaks(self):
        def drops_theirs_if_equal(base, ours, theirs):
            return ours if base in (ours, theirs) else added(base, ours, theirs)

        def below_the_root(base, ours, theirs):
            return [with_shortcuts(drops_theirs_if_equal)(base[0], ours[0], theirs[0])]

        nested = boxed(below_the_root, initial=[{"n": 0}], read=lambda state: state[0]["n"],
                       updates={"inc": lambda state: [{"n": state[0]["n"] + 1}],
                                "dec": lambda state: [{"n": state[0]["n"] - 1}]})
        sentinel = boxed(lambda base, ours, theirs: ours if ours is EMPTY else added(base, ours, theirs),
                         updates={"inc": lambda state: {"n": state["n"] + 1},
                                  "dec": lambda state: {"n": state["n"] - 1} if state["n"] != 1 else EMPTY})
        ties = register(updates={"inc": lambda state: (state[0] + 1, 0, 1), "dec": lambda state: (state[0] + 1, 0, 2)},
                        merge=lambda ours, theirs, replica, source: theirs if (theirs[0], source) > (ours[0], replica)
                        else ours)
        forgets = register(upkeep={"reload": lambda state, replica: state if state[1] == replica else (0, None, 0)})
        undone = "b fork a; a inc; a dec; b inc; a merge b"
        for number, (subject, steps) in enumerate([
            (boxed(with_shortcuts(drops_theirs_if_equal)), undone), (nested, undone), (sentinel, undone),
            (ties, "b fork a; c fork a; a inc; b dec; c merge a; a merge b; c merge b"),
            (forgets, "a inc; b fork a; b reload"),
        ]):
            with self.subTest(number):
                self.assertVerdict("fails", subject, steps)
                self.assertNotEqual(self.closure_verdict(subject), "holds")

    def test_two_classes_with_one_name_get_two_keys(self):
        sound, faulty = (dataclasses.make_dataclass("Count", ["n"], frozen=True) for _ in range(2))
        subject = boxed(lambda base, ours, theirs: sound(ours.n + theirs.n - base.n + (ours == faulty(0) != theirs)),
                        initial=sound(0), read=lambda state: state.n,
                        updates={"inc": lambda state: sound(state.n + 1), "dec": lambda state: faulty(state.n - 1)})
        self.assertEqual(self.closure_verdict(subject), "fails")

    def test_copies_are_equal_and_cover_each_grouping(self):
        states = [{"items": [1000, "text"]} for _ in range(3)]
        groupings = set()
        for base, ours, theirs in other_sharings(states, {}, repr):
            self.assertEqual([base, ours, theirs], states)
            groupings.add((base is ours, base is theirs, ours is theirs, base["items"] is ours["items"]))
        self.assertLessEqual({(True,) * 4, (False,) * 4, (True, False, False, True), (False, True, False, False),
                              (False, False, True, False), (False, False, False, True)}, groupings)
