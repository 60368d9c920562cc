"""Where the arguments of an operation come from."""
import copy
from collections.abc import MappingView, Set
from dataclasses import dataclass, field
from typing import Any, Callable, Iterator, Mapping

from ._data import as_argument, canonical_text, plain
from ._errors import UsageError, insist

_FROM_A_QUERY = ("element_of", "index_in", "gap_in", "range_in")


@dataclass(frozen=True)
class Domain:
    """The values that one argument may take."""

    json: Any
    """As the adapter protocol declares it."""
    _parts: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)
    """The author's values by their JSON text for `one_of`, and the inner domains for `list_of` and `record`."""


def one_of(*values: Any) -> Domain:
    """One of these values, which are plain data. List the simplest first. A list arrives as a tuple."""
    spellings: list[Any] = []
    by_text: dict[str, Any] = {}
    for value in values:
        are_many = isinstance(value, (range, Iterator, MappingView)) or isinstance(value, Set) and len(values) == 1
        insist(not are_many, "one_of takes the values one by one: write one_of(*values)")
        try:
            spelling = plain(value)
        except TypeError:
            raise UsageError(f"one_of takes plain data, and got {value!r:.60}: list names or numbers, and look the "
                             "objects up in the operation") from None
        argument = as_argument(value)
        argument = value if argument == value else argument
        # JSON does not tell 1.0 from 1, or an enumerator from its name.
        while (known := by_text.setdefault(canonical_text(spelling), argument)) is not argument and (
                repr(known) != repr(argument) or known != argument):
            spelling = {f"<{type(value).__name__}>": spelling}
        spellings.append(spelling)
    return Domain({"one_of": spellings}, by_text)


def between(low: int, high: int) -> Domain:
    """An integer from `low` to `high`, both included."""
    insist(all(isinstance(end, (int, float)) for end in (low, high)), "between takes two integers, as in between(0, 9)")
    return Domain({"between": [low, high]})


fresh = Domain("fresh")
"""An integer that the history has not used."""

text = Domain("text")
"""A short string, sometimes beyond ASCII."""


def _require_domain(given: Any, usage: str) -> None:
    insist(isinstance(given, Domain), f"{given!r:.60} is no domain: write it as in {usage}")


def list_of(element: Domain, size: tuple[int, int] = (0, 4)) -> Domain:
    """A tuple whose length lies between these two, both included."""
    _require_domain(element, "list_of(mrdt.one_of(1, 2))")
    insist(isinstance(size, (tuple, list)), "the size of list_of is (least, most), as in list_of(mrdt.fresh, (2, 2))")
    return Domain({"list_of": element.json, "size": size}, {"element": element})


def record(**fields: Domain) -> Domain:
    """A dictionary with these keys."""
    for domain in fields.values():
        _require_domain(domain, "record(name=mrdt.text, done=mrdt.one_of(False, True))")
    return Domain({"record": {name: domain.json for name, domain in fields.items()}}, fields)


def _from_query(kind: str, query: str, args: tuple[Any, ...]) -> Domain:
    insist(isinstance(query, str), f'{kind} takes the name of a query, as in {kind}("read")')
    return Domain({kind: [query, *map(plain, args)]})


def element_of(query: str, *args: Any) -> Domain:
    """An element of what the query answers just before the update."""
    return _from_query("element_of", query, args)


def index_in(query: str, *args: Any) -> Domain:
    """An index of the list or string that the query answers."""
    return _from_query("index_in", query, args)


def gap_in(query: str, *args: Any) -> Domain:
    """A place to insert, from 0 to the length."""
    return _from_query("gap_in", query, args)


def range_in(query: str, *args: Any) -> Domain:
    """`(start, count)`, with a count above 0."""
    return _from_query("range_in", query, args)


def kind_of(domain: Domain) -> str:
    return domain.json if isinstance(domain.json, str) else str(next(iter(domain.json)))


def query_of(domain: Domain) -> list[Any] | None:
    """The query whose answer the domain takes its values from, if there is one."""
    kind = kind_of(domain)
    return list(domain.json[kind]) if kind in _FROM_A_QUERY else None


def domains_in(domain: Domain) -> Iterator[Domain]:
    """The domain, and all those inside it."""
    yield domain
    for inner in domain._parts.values() if kind_of(domain) != "one_of" else ():
        yield from domains_in(inner)


def listed_values(domain: Domain) -> list[Any]:
    return list(domain._parts.values()) if kind_of(domain) == "one_of" else []


ElementFinder = Callable[[list[Any], Any], Any]
"""Gets a query and the JSON of an element of its answer, and gives that element."""


def argument_from(domain: Domain, sent: Any, find_element: ElementFinder) -> Any:
    """The value of the domain that the command's JSON stands for. A history file may have any other JSON too."""
    parts = domain._parts
    match kind_of(domain):
        case "one_of" if (text := canonical_text(sent)) in parts:
            try:
                hash(parts[text])
            except TypeError:
                return copy.deepcopy(parts[text])  # the operation may change it
            return parts[text]
        case "one_of":
            # Other JSON stands for itself, unless it looks like that of a listed value which does not.
            for spelling in domain.json["one_of"]:
                value = parts.get(canonical_text(spelling), as_argument(spelling))
                if type(spelling) is type(sent) and (as_argument(spelling) != value or hasattr(value, "_fields")):
                    raise UsageError(f"the history has the argument {canonical_text(sent):.60}, which stands for no "
                                     f"value in one_of({', '.join(map(repr, parts.values())):.200}): list it there")
        case "element_of":
            return find_element(domain.json["element_of"], sent)
        case "list_of" if parts and isinstance(sent, list):
            return tuple(argument_from(parts["element"], element, find_element) for element in sent)
        case "record" if isinstance(sent, dict) and sent.keys() == parts.keys():
            return {name: argument_from(inner, sent[name], find_element) for name, inner in parts.items()}
    return as_argument(sent)


def offers(domain: Domain, value: Any, answer: Any) -> bool:
    """Whether an argument that a built-in specification chose, perhaps past the end, is in the author's domain."""
    match kind_of(domain):
        case "between":
            return isinstance(value, int) and bool(domain.json["between"][0] <= value <= domain.json["between"][1])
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
