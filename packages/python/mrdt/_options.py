"""The options of `check`, `replay` and `shrink`."""
import numbers
import os
from typing import Any, Collection, Literal, Mapping, TypedDict

from ._errors import insist

Path = str | os.PathLike[str]


class Options(TypedDict, total=False):
    name: str
    """What reports and files call the subject."""
    failures: Path | None
    """The folder for a failure's history and reproduction: by default `mrdt_failures`, and with None there is none."""
    quiet: bool
    """Do not print the bound of a check that holds. The rest are the options of the `mrdt` command."""
    engine: Literal["exhaustive", "closure", "random"]
    seed: int
    histories: int
    steps: int
    branches: int
    updates: int
    values: int
    model: Literal["nested", "single-base", "criss-cross"]
    fast_forward: bool
    linearizable: bool
    jobs: int
    time: float
    call_timeout: float
    html: Path
    dot: Path
    junit: Path


OUTPUTS = ("html", "dot", "junit", "save")
_SWITCHES = ("quiet", "fast_forward", "linearizable", "strict", "no_reduction", "bytes")
_NUMBERS = ("seed", "histories", "steps", "branches", "updates", "values", "jobs", "time", "call_timeout")
_SET_BY_THE_PACKAGE = ("connect", "exec", "subject", "json", "help", "version", "remove_socket")


def _checked(name: str, value: Any) -> Any:
    if name in _SWITCHES:
        insist(isinstance(value, int) and value in (0, 1), f"the option {name} is True or False, and not {value!r:.60}")
        return bool(value)
    if name in (*OUTPUTS, "failures"):
        insist(value is False or isinstance(value, (str, os.PathLike)),
               f"the option {name} is a path or None, and not {value!r:.60}")
        return value and os.fspath(value)
    is_number_or_text = isinstance(value, (numbers.Number, str, os.PathLike)) and not isinstance(value, bool)
    if name in _NUMBERS:
        insist(is_number_or_text or name == "jobs" and isinstance(value, bool),
               f"the option {name} is a number, and not {value!r:.60}"
               + (". The functions belong in the subject's updates" if name == "updates" else ""))
    elif name in Options.__annotations__:
        insist(is_number_or_text, f"the option {name} is a string, and not {value!r:.60}")
    return value


def checked_options(options: Mapping[str, Any], members: Collection[str], spec: object) -> dict[str, Any]:
    """The options that are set. `members` are the names that a subject can have, and `spec` is this subject's.

    The command refuses any other name that it does not know, and suggests one.
    """
    checked: dict[str, Any] = {"name": "the subject", "failures": "mrdt_failures"}
    for spelled, value in options.items():
        name = spelled.replace("-", "_")
        if name == "spec" and value in (None, spec):
            continue
        insist(name == "updates" or name not in members,
               f"{name} is a member of the subject, and no option: write mrdt.Immutable({name}=...) or "
               f"mrdt.Live({name}=...)")
        insist(value is None or name not in _SET_BY_THE_PACKAGE,
               f"{name} is no option here, since the package runs the command on your subject: leave it out")
        if value is not None or name == "failures":
            checked[name] = value if value is None else _checked(name, value)
        insist(name in Options.__annotations__ or name in (*_SWITCHES, *OUTPUTS, "shard")
               or value is not False and value is not None, f"there is no option {name}")
    return checked


def flags_of(options: Mapping[str, object]) -> list[str]:
    """`fast_forward=True, seed=2` gives `--fast-forward --seed=2`."""
    return ["--" + name.replace("_", "-") + ("" if value is True else f"={value}") for name, value in options.items()
            if value is not None and value is not False and name not in ("failures", "quiet")]
