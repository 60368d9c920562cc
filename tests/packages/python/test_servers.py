import os

import mrdt
from support import TestCase, counter


class Server:
    def __init__(self):
        self.by_client = {}


def sync(client, server, replica):
    server.by_client[replica] = client["own"] + (client["unheard"] if os.environ.get("FAULT") else 0)
    client["total"] = sum(server.by_client.values())


def unheard(client, server, replica):
    server.by_client[replica] = client["unheard"] = client["own"]


def live(**changes):
    return mrdt.Live(**dict(
        create=lambda replica: {"total": 0, "own": 0, "unheard": 0}, server=Server,
        exchanges={"sync": ("both", sync), "unheard": ("up", unheard)},
        updates={"inc": lambda client: client.update(own=client["own"] + 1, total=client["total"] + 1)},
        read=lambda client: client["total"], spec="counter") | changes)


def write(client, value, clock, time):
    return clock if os.environ.get("FAULT") else max(clock, client[0]), time, value


def stamped(**changes):
    return mrdt.Immutable(**dict(
        initial=(0, 0, 0), server=lambda: (0, 0, 0), clock=True, restarts={"restart": lambda client: client},
        exchanges={"sync": ("both", lambda client, server: (max(client, server),) * 2)},
        updates={"write": (mrdt.fresh, write)}, read=lambda client: client[2], spec="keeps-edits") | changes)


class TestServers(TestCase):
    def test_a_lost_reply_is_found_and_reproduced(self):
        self.check(live())
        self.assertEqual(self.reproduced_steps(live(), "retry", "spec"), "a inc; a unheard; a sync; a read -> 1")

    def test_a_wall_clock_is_found_and_reproduced(self):
        self.check(stamped())
        self.assertEqual(self.reproduced_steps(stamped(), "wall clock", "convergence").count("@"), 1)

    def test_a_merge_and_an_event_get_the_clock(self):
        def merge(one, other, clock):
            assert clock >= 1
            return one | other

        self.check(mrdt.Immutable(
            initial=frozenset(), clock=True, merge=merge, read=lambda adds: sum(clock for _, clock in adds),
            updates={"add": lambda adds, time, clock: adds | {(time, clock)}},
            spec=lambda events: sum(event.clock for event in events)))

    def test_a_three_way_merge_goes_behind_a_server(self):
        self.assertVerdict("holds", counter(server=True, spec="counter"), "a inc; b inc; a sync; b pull; b read -> 2")

    def test_members_that_cannot_go_together_are_named(self):
        for subject, cause in [
            (live(exchanges={"sync": ("sideways", sync)}), "has the direction 'sideways'"),
            (live(exchanges={"sync": sync}), "a direction and a function"),
            (live(exchanges={"push": ("up", sync)}), "goes down"),
            (live(exchanges={"sync": ("both", lambda client: None)}), r"must take \(client, server\)"),
            (live(exchanges={}), "a server needs exchanges"),
            (live(server=False), "exchanges need a function"),
            (live(server=Server()), "server must be a function"),
            (live(exchanges={"sync": ("both", lambda client, server: ({**client}, server))}), "returns a new client"),
            (live(merge=sync), "merge cannot go with server"),
            (stamped(exchanges={"sync": ("both", lambda client, server: client)}), r"must return \(client, server\)"),
            (stamped(upkeep={"restart": lambda client: client}), "both upkeep and a restart"),
        ]:
            with self.mistake(cause):
                self.check(subject)
