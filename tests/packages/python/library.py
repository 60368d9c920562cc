"""A small library. The variable FAULT switches on one of its faults."""
import ctypes
import json
import os
import random


def has(fault):
    return os.environ.get("FAULT") == fault


class Bag:
    def __init__(self, replica, saved=None):
        self.replica = random.SystemRandom().random() if has("random id") else replica
        self.items = dict(json.loads(saved or "[]"))
        self.was_loaded = saved is not None
        self.was_read = False

    def add(self, value):
        item = (f"{self.replica}.{len(self.items)}", -1 if has("later") and self.was_loaded else value)
        self.receive(item)
        return item

    def receive(self, item):
        self.items[item[0] + "!" * (has("again") and item[0] in self.items)] = item[1]

    def merge(self, source):
        if self.items.keys() - source.items.keys() and source.items.keys() - self.items.keys():
            if has("raises"):
                raise OverflowError("too much at once")
            if has("segfault"):
                ctypes.string_at(0)
            while has("hangs"):
                pass
        if has("raises after a read") and self.was_read and self.items:
            raise OverflowError("a reader is open")
        self.items |= source.items

    def values(self):
        self.was_read = True
        return list(self.items.values()) if has("arrival order") else sorted(self.items.values())

    def save(self):
        return json.dumps(list(self.items.items())[has("loses"):])


def merge_counts(base, ours, theirs, replica):
    return ours + theirs - (0 if has("no base") else base) + (has("virtual base") and replica is None)


def adding(amount):
    return lambda count: count + amount
