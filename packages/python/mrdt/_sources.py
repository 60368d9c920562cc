"""Copies the author's functions into a reproduction, with the imports and the variables that they use."""
import collections
import functools
import importlib.metadata
import inspect
import keyword
import os
import platform
import re
import sys
import textwrap
from types import FunctionType, ModuleType
from typing import Any, Mapping

from ._data import NoLiteral, literal
from ._module_text import assignment_of, definition_of, imports_of, names_in, source_of

_PACKAGE = __name__.partition(".")[0]


def _needs_mrdt(module: ModuleType) -> bool:
    owners = (value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
              for value in [module, *vars(module).values()])
    return module.__name__ == "__main__" or any(str(owner).partition(".")[0] == _PACKAGE for owner in owners)


def _variables_of(value: Any) -> Mapping[str, Any]:
    """What a function, or the methods of a class, can see."""
    functions = [part for part in ([value] if isinstance(value, FunctionType) else vars(value).values())
                 if isinstance(part, FunctionType)]
    closures = [dict(inspect.getclosurevars(function).nonlocals) for function in functions]
    return collections.ChainMap(*closures, getattr(value, "__globals__", None) or vars(sys.modules[value.__module__]))


class Sources:
    def __init__(self) -> None:
        self.missing: list[str] = []
        """The names that could not be copied."""
        self.roots: set[str] = set()
        """The folders of the imported modules that are not installed."""
        self._installed: set[str] = set()
        self._imports: list[str] = []
        self._definitions: list[str] = []
        self._values: dict[str, Any] = {"unittest": sys.modules.get("unittest")}

    def text(self) -> str:
        return "".join([*(f"{line}\n" for line in self._imports), *(f"\n\n{text}\n" for text in self._definitions)])

    def versions(self) -> list[str]:
        """Those of Python, and of the installed packages that are imported."""
        providers = importlib.metadata.packages_distributions() if self._installed else {}
        names = sorted({name for module in self._installed for name in providers.get(module, [])})
        packages = [f"{name} {importlib.metadata.version(name)}" for name in names]
        return [f"Python {platform.python_version()}", *packages]

    def unused(self, name: str) -> str:
        name = re.sub(r"\W|^(?=\d)", "_", name)
        is_taken = name in self._values or keyword.iskeyword(name) or name in vars(sys.modules["builtins"])
        return self.unused(name + "_") if is_taken else name

    def expression(self, value: Any, name: str) -> str:
        """Source text for the value. Failing that, the name is listed as missing."""
        try:
            return self._literal(value)
        except NoLiteral:
            pass
        try:
            # An initial state may be an object of any class.
            state = self._literal(vars(value))
            variable, kind = self.unused(name), self._literal(type(value))
            self._values[variable] = value
            self._definitions.append(f"{variable} = object.__new__({kind})\nvars({variable}).update({state})")
            return variable
        except (NoLiteral, TypeError):
            self.missing.append(name)
            return "None"

    def named(self, function: Any, name: str) -> str:
        """A name by which to call the function. It is based on `name` if the function has none."""
        text = self._name_of(function) or self.expression(function, name)
        if re.fullmatch(r"[\w.]+", text):
            return text
        name = self.unused(name)
        self._values[name] = function
        self._definitions.append(f"{name} = {text}")
        return name

    def _name_of(self, value: Any) -> str | None:
        return next((name for name, known in self._values.items() if known is value), None)

    def _literal(self, value: Any) -> str:
        try:
            return literal(value, self._callable)
        except RecursionError:
            raise NoLiteral from None

    def _callable(self, value: Any) -> str:
        if isinstance(value, functools.partial):
            parts = [*map(self._literal, (value.func, *value.args)), f"**{self._literal(value.keywords)}"]
            return f"{self._callable(functools.partial)}({', '.join(parts)})"
        return self._name_of(value) or self._by_qualified_name(value) or self.copied(value)

    def _by_qualified_name(self, value: Any) -> str | None:
        """What the author's library defines is imported, so that the test passes once the library is repaired."""
        owner = getattr(value, "__objclass__", None) or value
        module = sys.modules.get(getattr(owner, "__module__", None) or "")
        first, *rest = getattr(value, "__qualname__", "").split(".")
        outer = getattr(module, first, None)
        if module is None or functools.reduce(lambda part, name: getattr(part, name, None), rest, outer) != value:
            return None
        if rest:
            return ".".join([self._callable(outer), *rest])
        if module.__name__ == "builtins":
            return str(first)
        if _needs_mrdt(module):
            return None
        alias = first if first not in self._values else self.unused(first)
        self._values[alias] = value
        self._import(module.__name__, f"from {module.__name__} import {first}" + f" as {alias}" * (alias != first))
        return alias

    def _import(self, module: str, statement: str) -> None:
        if statement not in self._imports:
            self._imports.append(statement)
        top = sys.modules.get(module.partition(".")[0])
        file = getattr(top, "__file__", None) or os.path.join(next(iter(getattr(top, "__path__", [])), ""), "_")
        root = os.path.dirname(os.path.dirname(file) if hasattr(top, "__path__") else file)
        if top is None or top.__name__ in sys.stdlib_module_names:
            return
        if root.endswith("-packages"):
            self._installed.add(top.__name__)
        elif root:
            self.roots.add(os.path.relpath(root))

    def copied(self, value: Any) -> str:
        """Copies the source of a function or a class, and gives an expression for it."""
        if name := self._name_of(value):
            return name
        found = definition_of(inspect.unwrap(value)) if hasattr(value, "__name__") else None
        if found is None:
            raise NoLiteral
        node, file = found
        own_name = getattr(node, "name", None)
        name = own_name if own_name and own_name not in self._values else own_name and self.unused(own_name)
        if name:
            self._values[name] = value
        variables = _variables_of(inspect.unwrap(value))
        # Functions from one factory see different values under one name, so such a name becomes a parameter.
        shadowed = {used: self.expression(variables[used], used) for used in names_in(node)
                    if used != own_name and not self._provide(used, variables, file)}
        source, names, values = source_of(node, file), ", ".join(shadowed), ", ".join(shadowed.values())
        if not name:
            return f"(lambda {names}: {source})({values})" if shadowed else source
        if shadowed or name != own_name:
            source = (f"def make_{name}({names}):\n{textwrap.indent(source, '    ')}\n    return {own_name}\n\n\n"
                      f"{name} = make_{name}({values})")
        self._definitions.append(source)
        return str(name)

    def _provide(self, name: str, variables: Mapping[str, Any], file: str) -> bool:
        """Defines the name as these variables have it. False if it is taken, and stands for another value."""
        if name not in variables:
            return True
        value = variables[name]
        if name in self._values:
            return self._values[name] is value
        imports = imports_of(name, file)
        origins = [sys.modules.get(module) for module, _ in imports]
        if imports and not any(origin is None or _needs_mrdt(origin) for origin in origins):
            self._values[name] = value
            for module, statement in imports:
                self._import(module, statement)
        elif isinstance(value, ModuleType):
            if not _needs_mrdt(value):
                self._values[name] = value
                self._import(value.__name__, f"import {value.__name__} as {name}")
        elif not hasattr(value, "__qualname__") and (assignment := assignment_of(name, file)):
            # The assignment gives the variable's first value, where the variable has its last.
            self._values[name] = value
            for used in names_in(assignment):
                self._provide(used, variables, file)
            self._definitions.append(source_of(assignment, file))
        elif (text := self.expression(value, name)) != name:
            self._values[name] = value
            self._definitions.append(f"{name} = {text}")
        return True
