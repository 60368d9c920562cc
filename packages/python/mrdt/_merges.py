"""Tells from a merge's parameters whether it takes a base."""
import inspect
import re
from typing import Literal, Sequence

from ._calls import Call
from ._errors import UsageError, insist

THREE_STATES = ("base", "ours", "theirs")
Context = tuple[str, ...]
"""What a merge may ask for by name."""
_MAYBE_BASE = re.compile(r"_?(base|lca|ancest|parent|original|orig$|older|common)")
HOW_TO_WRITE = ("Write it with just the parameters (ours, theirs) or (base, ours, theirs), and then any of replica and "
                "source, as in lambda ours, theirs: merge(ours, theirs)")


def _names_of(merge: Call) -> list[str]:
    return [parameter.name for parameter in merge.positional[:3]]


def _asks_for_base(merge: Call, context: Context) -> bool:
    return merge.asks_for("base", THREE_STATES, context)


def _count_of_states(merge: Call, context: Context) -> Literal[2, 3] | None:
    """None if the parameters fit both, as `*states` and `(ours, theirs, *, base=None)` do."""
    takes_two, takes_three = merge.takes(2, *context), merge.takes(3, *context)
    if _asks_for_base(merge, context):
        return None if takes_two and not takes_three else 3
    insist(takes_two or takes_three, f"{merge.place} must take (base, ours, theirs) or (ours, theirs)")
    names = _names_of(merge)
    if not takes_two and len(names) == 3:
        maybe_base = next(filter(_MAYBE_BASE.match, names), names[0])
        insist(maybe_base == names[0],
               f"{merge.place} may want the base as {maybe_base}, but does not call it base. {HOW_TO_WRITE}")
        insist(set(names[:2]) != {"ours", "theirs"} and "replica" not in names[2],
               f"{merge.place} has the parameter {names[2]}, which is neither base nor replica. {HOW_TO_WRITE}")
    if takes_two != takes_three:
        return 2 if takes_two else 3
    if names[1:] == ["ours", "theirs"]:
        return 3
    if names[2:] == ["replica"] or names[2:] == ["clock"] and "clock" in context:
        return 2
    if len(names) == 3 and names[:2] == ["ours", "theirs"]:
        return 2
    has_default = len(names) == 3 and merge.positional[2].default is not inspect.Parameter.empty
    if has_default or any(_names_of(inner)[2:] == ["replica"] for inner in merge.hidden()):
        raise UsageError(f"{merge.place} could take two states or three. {HOW_TO_WRITE}")
    return None


def takes_base(merges: Sequence[Call], context: Context) -> bool | None:
    """None if every merge could take two states as well as three."""
    counts = {_count_of_states(merge, context) for merge in merges} - {None}
    insist(len(counts) < 2, "all ways to merge must take (base, ours, theirs), or all must take (ours, theirs)")
    return counts == {3} if counts else any(_asks_for_base(merge, context) for merge in merges) or None
