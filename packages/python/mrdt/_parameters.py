"""Decides which parameter of a function gets which of the things on offer, such as a base or a replica."""
import inspect
from typing import NamedTuple, Sequence

POSITIONAL = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
_OTHER_NAMES = {"base": ("ancestor", "common_ancestor", "lca", "merge_base"), "doc": ("ours",), "source": ("theirs",)}
# These names can mean any state, as in `receive(self, doc)`. They count only if every role has its name.
_VAGUE = ("state", "doc", "source")

Roles = Sequence[str]
"""The things on offer by name, in their documented order. An operation's argument has the name ""."""


class Arrangement(NamedTuple):
    """Indices of roles: those that are passed by position, in their order, and those passed by keyword."""

    positional: list[int]
    keywords: dict[str, int]


def named_roles(parameters: Sequence[inspect.Parameter], roles: Roles) -> dict[str, int]:
    """The parameters that bear the name of a role, each with the index of that role."""
    leading = [parameter.name for parameter in parameters if parameter.kind in POSITIONAL][:len(roles)]
    # In `fork(replica, new_id)`, the replica is the object and not its number.
    vague = [*_VAGUE, *leading[:1]] if leading[:1] == ["replica"] and len(roles) > 1 else _VAGUE
    candidates = leading + [parameter.name for parameter in parameters if parameter.name not in vague]
    named = {}
    for index, role in enumerate(roles):
        if name := next((name for name in (role, *_OTHER_NAMES.get(role, ())) if name in candidates), None):
            named[name] = index
    return {name: index for name, index in named.items() if len(named) == len(roles) or name not in vague}


def arrangement_of(parameters: Sequence[inspect.Parameter], roles: Roles) -> Arrangement:
    """A role goes to the parameter with its name. The other roles fill the other parameters from the left."""
    named = named_roles(parameters, roles)
    others = [index for index in range(len(roles)) if index not in named.values()]
    positional = []
    for parameter in parameters:
        if parameter.kind not in POSITIONAL or not (parameter.name in named or others):
            break
        positional.append(named.pop(parameter.name) if parameter.name in named else others.pop(0))
    return Arrangement(positional + others, named)
