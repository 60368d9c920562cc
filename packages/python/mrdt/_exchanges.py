"""Reads the members of a subject whose replicas are clients of a server."""
from typing import Any, Mapping

from ._calls import Call
from ._errors import insist
from ._subject import Immutable, Live

_EXAMPLE = 'exchanges={"sync": ("both", function)}'


def exchanges_of(subject: Live[Any] | Immutable[Any], context: tuple[str, ...]) -> dict[str, Call]:
    """Also refuses the members that cannot go with a server."""
    insist(isinstance(subject.exchanges, Mapping) and all(isinstance(name, str) for name in subject.exchanges),
           f"exchanges must be a dictionary, by name, as in {_EXAMPLE}")
    calls = {}
    for name, given in subject.exchanges.items():
        place = f"exchanges[{name!r}]"
        insist(isinstance(given, (tuple, list)) and len(given) == 2,
               f"{place} must be a direction and a function, as in {_EXAMPLE}")
        insist(given[0] in ("up", "down", "both"),
               f'{place} has the direction {given[0]!r:.60}, which must be "up", "down" or "both"')
        calls[name] = Call(place, given[1])
        calls[name].require(("client", "server"), context, "must take (client, server)")
    _require_fit_for_server(subject)
    return calls


def _require_fit_for_server(subject: Live[Any] | Immutable[Any]) -> None:
    server = subject.server
    insist(callable(server) or server is None or isinstance(server, bool),
           "server must be a function that makes the server, or True for a merge behind a server")
    insist(callable(server) or not subject.exchanges,
           "exchanges need a function that makes the server, as in server=Server")
    if server is None or server is False:
        return
    for name in ["syncs", "fork", "record", "receive"] + ["merge"] * callable(server):
        insist(not getattr(subject, name, None),
               f"{name} cannot go with server: clients never meet each other, and have only exchanges")
    if server is True:
        insist(isinstance(subject, Immutable),
               f"server=True needs mrdt.Immutable and a merge. Live objects need server=Server and {_EXAMPLE}")
        return
    insist(subject.exchanges, f"a server needs exchanges, as in {_EXAMPLE}")
    for needed in ("up", "down"):
        insist(any(direction in (needed, "both") for direction, _ in subject.exchanges.values()),
               f"none of the exchanges goes {needed}, so no client could ever hear of another's update")
