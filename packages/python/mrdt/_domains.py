"""Where the arguments of an operation come from."""
from dataclasses import dataclass
from typing import Any

from ._data import plain


@dataclass(frozen=True)
class Domain:
    """The values that one argument may take. An array arrives as a tuple."""

    json: Any
    """As the adapter protocol declares it."""


def one_of(*values: Any) -> Domain:
    """One of these JSON values. List the simplest first."""
    if not all(value is None or type(value) in (bool, int, float, str, list, tuple, dict) for value in values):
        raise TypeError("one_of takes JSON values: list names or numbers, and look the objects up in the operation")
    return Domain({"one_of": plain(values)})


def between(low: int, high: int) -> Domain:
    """An integer from `low` to `high`, both included."""
    return Domain({"between": [low, high]})


fresh = Domain("fresh")
"""An integer that the history has not used."""

text = Domain("text")
"""A short string, sometimes beyond ASCII."""


def list_of(element: Domain, size: tuple[int, int] = (0, 4)) -> Domain:
    return Domain({"list_of": element.json, "size": size})


def record(**fields: Domain) -> Domain:
    """A dictionary with these keys."""
    return Domain({"record": {name: field.json for name, field in fields.items()}})


def element_of(query: str, *args: Any) -> Domain:
    """An element of what the query answers just before the update."""
    return Domain({"element_of": [query, *args]})


def index_in(query: str, *args: Any) -> Domain:
    """An index of the list or string that the query answers."""
    return Domain({"index_in": [query, *args]})


def gap_in(query: str, *args: Any) -> Domain:
    """A place to insert, from 0 to the length."""
    return Domain({"gap_in": [query, *args]})


def range_in(query: str, *args: Any) -> Domain:
    """`(start, count)`, with a count above 0."""
    return Domain({"range_in": [query, *args]})


def kind_of(domain: Domain) -> str:
    return domain.json if isinstance(domain.json, str) else str(next(iter(domain.json)))


def query_of(domain: Domain) -> list[Any] | None:
    """The query whose answer the domain takes its values from, if there is one."""
    kind = kind_of(domain)
    return list(domain.json[kind]) if kind in ("element_of", "index_in", "gap_in", "range_in") else None


def offers(domain: Domain, value: Any, answer: Any) -> bool:
    """Whether an argument that a built-in specification chose, perhaps past the end, is in the author's domain."""
    match kind_of(domain):
        case "between":
            return bool(domain.json["between"][0] <= value <= domain.json["between"][1])
        case "one_of":
            return plain(value) in domain.json["one_of"]
        case "element_of":
            return plain(value) in answer
        case "index_in":
            return bool(value < len(answer))
        case "gap_in":
            return bool(value <= len(answer))
        case "range_in":
            return bool(value[1] > 0 and value[0] + value[1] <= len(answer))
    return True
