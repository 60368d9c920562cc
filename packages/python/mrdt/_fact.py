"""The assertion for a failure of keeps-edits: the answer has the fact that every serial order has."""
from typing import Any

from ._data import plain
from ._encoding import tag_in
from ._sources import Sources


def parts_at(value: Any, path: Any) -> Any:
    """The parts of an answer that a path leads to."""
    if not path:
        return [value]
    [(kind, name)] = path[0].items()
    found = []
    is_sequence = isinstance(value, (list, str))
    for key, part in enumerate(value) if is_sequence else value.items() if isinstance(value, dict) else ():
        if is_sequence and kind != "index":
            # An element is known by its id, or by its first part, or else by its value.
            has_parts = isinstance(part, list) and len(part) > 1
            key = part[0] if has_parts else part.get("id", part) if isinstance(part, dict) else part
        if key == name:
            found += parts_at(part, path[1:])
        elif kind == "anywhere" and not isinstance(part, str):
            found += parts_at(part, path)
    return found


def _without_classes(encoded: Any) -> Any:
    """JSON of the command's as `plain` would give it, without a tag such as `{"<Card>": ...}`."""
    if isinstance(encoded, dict):
        if tag := tag_in(encoded):
            return _without_classes(encoded[f"<{tag}>"])
        return {key: _without_classes(part) for key, part in encoded.items()}
    return list(map(_without_classes, encoded)) if isinstance(encoded, list) else encoded


def is_spelled_alike(sent: Any, answer: Any) -> bool:
    """Whether `plain` gives the answer as the command has it, so that the paths of its facts lead somewhere."""
    def without_order(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: without_order(part) for key, part in sorted(value.items())}
        return sorted(map(without_order, value), key=repr) if isinstance(value, list) else value

    try:
        return bool(without_order(plain(answer)) == without_order(_without_classes(sent)))
    except TypeError:
        return False


def assertion_of_fact(fact: dict[str, Any], message: str, sources: Sources) -> str:
    """The assertion is about `result`, which `plain` has made of the answer."""
    claim = _without_classes(fact)
    path = claim.pop("path")
    [(kind, expected)] = claim.items()
    parts = f"{sources.copied(parts_at)}(result, {path!r})"
    arguments = {
        "value": f"Equal({parts}, [{expected!r}]",
        "count": f"Equal(len({parts}), {expected}",
        "count_at_most": f"LessEqual(len({parts}), {expected}",
        "count_at_least": f"GreaterEqual(len({parts}), {expected}",
        "size_at_least": f"GreaterEqual(sum(len(part or ()) for part in {parts}), {expected}",
    }[kind]
    return f"self.assert{arguments}, {message!r})"
