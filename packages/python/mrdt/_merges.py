"""Tells from a merge's parameters whether it takes a base, and in which order it takes the states."""
import inspect
from typing import Any, Literal, Sequence

from ._calls import Call
from ._errors import UsageError, insist

_NAMES_OF_BASE = {"base", "ancestor", "common_ancestor", "lca", "merge_base"}
_CONTEXT = ("replica", "source")
HOW_TO_WRITE = ("Write it with just the parameters (ours, theirs) or (base, ours, theirs), and then any of replica and "
                "source, as in lambda ours, theirs: merge(ours, theirs)")


def _names_of(merge: Call) -> list[str]:
    return [parameter.name for parameter in merge.positional[:3]]


def _count_of_states(merge: Call) -> Literal[2, 3] | None:
    """None if the parameters fit both, as `*states` does."""
    takes_two, takes_three = merge.takes(2, *_CONTEXT), merge.takes(3, *_CONTEXT)
    insist(takes_two or takes_three, f"{merge.place} must take (base, ours, theirs) or (ours, theirs)")
    names = _names_of(merge)
    if not takes_two and len(names) == 3 and not _NAMES_OF_BASE & set(names):
        insist(set(names[:2]) != {"ours", "theirs"} and "replica" not in names[2],
               f"{merge.place} has the parameter {names[2]}, which is neither base nor replica. {HOW_TO_WRITE}")
    if takes_two != takes_three:
        return 2 if takes_two else 3
    if _NAMES_OF_BASE & set(names) or names[1:] == ["ours", "theirs"]:
        return 3
    if names[2:] == ["replica"] or len(names) == 3 and names[:2] == ["ours", "theirs"]:
        return 2
    has_default = len(names) == 3 and merge.positional[2].default is not inspect.Parameter.empty
    if has_default or any(_names_of(inner)[2:] == ["replica"] for inner in merge.hidden()):
        raise UsageError(f"{merge.place} could take two states or three. {HOW_TO_WRITE}")
    return None


def takes_base(merges: Sequence[Call]) -> bool | None:
    """None if every merge could take two states as well as three."""
    counts = {_count_of_states(merge) for merge in merges} - {None}
    insist(len(counts) < 2, "all ways to merge must take (base, ours, theirs), or all must take (ours, theirs)")
    return counts == {3} if counts else None


def in_its_order(merge: Call, states: list[Any]) -> list[Any]:
    """`states` has the base if there is one, ours and theirs. `(ours, theirs, base)` gets the base last."""
    if len(states) < 3:
        return states
    names = _names_of(merge)
    base, *sides = states
    if [name for name in names if name in ("ours", "theirs")] == ["theirs", "ours"]:
        sides.reverse()
    places = [index for index, name in enumerate(names) if name in _NAMES_OF_BASE]
    sides.insert(places[0] if places else 0, base)
    return sides
