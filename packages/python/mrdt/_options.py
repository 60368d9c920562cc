"""The options of `check`, `replay` and `shrink`."""
import numbers
import os
from typing import Any, Collection, Literal, Mapping, TypedDict, get_args

from ._errors import insist

Path = str | os.PathLike[str]


class Options(TypedDict, total=False):
    name: str
    """What reports and files call the subject. A check replays the saved failures that have this name."""
    failures: Path | Literal[False] | None
    """The folder in which a failure is saved, and from which a check first replays earlier ones. By default it is
    `mrdt_failures`. With None, nothing is saved or replayed."""
    quiet: bool
    """Print no progress, and nothing if the check holds."""
    in_process: bool
    """True runs your functions in the test's own process, where breakpoints and coverage reach them. A hang is then
    never interrupted, a segmentation fault ends the test, and `call_timeout` and `jobs` have no effect."""

    # The rest are the options of the `mrdt` command.
    engine: Literal["exhaustive", "closure", "random"]
    """One kind of search. By default, each runs in turn."""
    seed: int | Literal["random"]
    """The same seed gives the same search. By default it is the variable MRDT_SEED, or else 1."""
    histories: int
    """How many random histories to try."""
    steps: int
    """The most steps in a history."""
    branches: int
    """The most replicas in a history."""
    updates: int
    """For immutable states: try every history with this many updates of one element."""
    values: int
    """How many values an argument takes in exhaustive histories."""
    least_histories: int
    """The check is inconclusive if it runs fewer random histories."""
    least_steps: int
    """The check is inconclusive unless it tries every history with this many steps."""
    least_updates: int
    """The check is inconclusive unless it tries every history with this many updates."""
    least_starts: int
    """The check is inconclusive unless it tries every pair of concurrent updates from this many states."""
    model: Literal["nested", "single-base", "criss-cross"]
    """The widest pattern of merges to try."""
    fast_forward: bool
    """Skip the merges that Git would fast-forward."""
    linearizable: bool
    """Also require that each version answers as some order of its events does."""
    strict: bool
    """Also require that versions with the same events have equal states."""
    no_reduction: bool
    """Run every sequence of steps, also those that cannot differ."""
    jobs: int | bool
    """Search on this many threads, or with True on all cores."""
    shard: str
    """As in "1/4": search only the first of four parts."""
    time: float
    """Stop searching after this many seconds."""
    call_timeout: float
    """A call that takes more seconds has hung. The default is 10."""
    bytes: bool
    """For `replay` and `shrink`: read each file as a fuzzer's input."""
    save: Path
    """Also write the failing history to this file."""
    html: Path
    """Write a page on which to explore the failure."""
    dot: Path
    """Write the version graph for Graphviz."""
    junit: Path
    """Write the verdict as JUnit XML."""


OUTPUTS = ("html", "dot", "junit", "save")
SET_BY_THE_PACKAGE = ("connect", "exec", "subject", "json", "help", "version", "remove_socket")
_OF_THE_PACKAGE = ("failures", "quiet", "in_process")
_SWITCHES = [name for name, kind in Options.__annotations__.items() if kind is bool]
_NUMBERS = [name for name, kind in Options.__annotations__.items() if {int, float} & {kind, *get_args(kind)}]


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
               f"the option {name} is a number" + ' or "random"' * (name == "seed") + f", and not {value!r:.60}"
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
        insist(value is None or name not in SET_BY_THE_PACKAGE,
               f"{name} is no option here, since the package runs the command on your subject: leave it out")
        if value is not None or name == "failures":
            checked[name] = value if value is None else _checked(name, value)
        insist(name in Options.__annotations__ or value is not False and value is not None,
               f"there is no option {name}")
    if not str(checked["name"]).strip():  # a saved failure is found again by its name
        checked["name"] = "the subject"
    return checked


def flags_of(options: Mapping[str, object]) -> list[str]:
    """`fast_forward=True, seed=2` gives `--fast-forward --seed=2`."""
    return ["--" + name.replace("_", "-") + ("" if value is True else f"={value}") for name, value in options.items()
            if value is not None and value is not False and name not in _OF_THE_PACKAGE]
