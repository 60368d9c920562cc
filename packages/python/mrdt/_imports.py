"""The imports of a written test, and which modules it cannot import."""
import os
import platform
import site
import sys
import traceback
from types import ModuleType

_PACKAGE = __name__.partition(".")[0]


def _root_of(top: ModuleType) -> str:
    """The folder from which a top-level module was imported."""
    file = getattr(top, "__file__", None) or os.path.join(next(iter(getattr(top, "__path__", [])), ""), "_")
    return os.path.dirname(os.path.dirname(file) if hasattr(top, "__path__") else file)


def _is_installed(name: str) -> bool:
    top = sys.modules.get(name.partition(".")[0])
    return top is not None and (top.__name__ in sys.stdlib_module_names or _root_of(top).endswith("-packages"))


def _packages_used_by(module: ModuleType) -> set[str]:
    owners = (value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
              for value in list(vars(module).values()))
    return {str(owner).partition(".")[0] for owner in owners}


def _roots_needed_by(packages: set[str], usual: set[str]) -> set[str]:
    """The folders, beside the usual ones, of these packages and of those that they use."""
    roots, found = set(), list(packages)
    for top in found:
        if top in sys.modules and top not in sys.stdlib_module_names and _root_of(sys.modules[top]) not in usual:
            roots.add(_root_of(sys.modules[top]))
            for name, module in list(sys.modules.items()):
                if name.partition(".")[0] == top and module:
                    found += _packages_used_by(module) - {*found, _PACKAGE, "__main__"}
    return roots


def is_test_code(module: ModuleType | None) -> bool:
    """Whether the module uses this package, or has called the check. Any other is a library, and is never copied."""
    if module is None or module.__name__.partition(".")[0] == _PACKAGE:
        return module is not None
    if _is_installed(module.__name__):
        return False
    return (module.__name__ == "__main__" or _PACKAGE in _packages_used_by(module)
            or any(frame.f_globals is vars(module) for frame, _ in traceback.walk_stack(sys._getframe())))


class Imports:
    def __init__(self) -> None:
        self.postpones_annotations = False
        self._statements: list[str] = []
        self._tops: set[str] = set()

    def add(self, module: str, statement: str) -> None:
        if statement not in self._statements:
            self._statements.append(statement)
        top = module.partition(".")[0]
        if top in sys.modules and top not in sys.stdlib_module_names:
            self._tops.add(top)

    def text(self, always: list[str], folder: str | None) -> str:
        """A test in `folder` finds the modules that are not installed by their path from there."""
        usual = {*site.getsitepackages(), site.getusersitepackages(), ""}
        roots = sorted(_roots_needed_by(self._tops, usual)) if folder else []
        paths = [os.path.relpath(os.path.realpath(root), os.path.realpath(folder or "")) for root in roots]
        lines = ["from __future__ import annotations"] * self.postpones_annotations
        lines += [f"import {module}" for module in sorted({*always, *["os", "sys"] * bool(paths)})]
        if paths:
            lines += ["", *(f"sys.path.insert(0, os.path.join(os.path.dirname(os.path.realpath(__file__)), {path!r}))"
                            for path in paths)]
        return "".join(f"{line}\n" for line in lines + [line for line in self._statements if line not in lines])

    def versions(self) -> list[str]:
        """Those of Python, and of each installed package that is imported by the name of its distribution."""
        import importlib.metadata  # it is slow to load, and only a failure needs it
        found = [f"Python {platform.python_version()}"]
        for top in sorted(filter(_is_installed, self._tops)):
            try:
                found.append(f"{top} {importlib.metadata.version(top)}")
            except importlib.metadata.PackageNotFoundError:
                found.append(f"{top} {getattr(sys.modules[top], '__version__', '')}".strip())
        return found
