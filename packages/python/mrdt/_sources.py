"""Gives source text for the author's functions and values. It copies what the test defines, and imports the rest.

This need not be right in every case: a written test is run before it is offered.
"""
import ast
import builtins
import collections
import copy
import functools
import inspect
import keyword
import sys
import textwrap
import uuid
from types import FunctionType, ModuleType
from typing import Any, Mapping

from ._calls import closure_of
from ._data import NoLiteral, literal
from ._imports import Imports, is_test_code
from ._module_text import definition_of, imports_of, names_in, postpones_annotations, source_of, statement_defining


def _module_of(value: Any) -> ModuleType | None:
    """The module whose text has this definition. `functools.wraps` gives a wrapper another's `__module__`."""
    name = value.__globals__.get("__name__") if isinstance(value, FunctionType) else getattr(value, "__module__", None)
    return sys.modules.get(name) if isinstance(name, str) else None


def _enclosing_variables(value: Any, file: str) -> dict[str, Any]:
    """The variables of enclosing functions that a function, or the methods of a class, can see."""
    members = [value] if isinstance(value, FunctionType) else [getattr(one, "__func__", getattr(one, "fget", one))
                                                               for one in vars(value).values()]
    return {name: variable for one in members if isinstance(one, FunctionType) and one.__code__.co_filename == file
            for name, variable in closure_of(one).items()}


def _is_data(value: Any) -> bool:
    def class_name(part: Any) -> str:
        if not isinstance(part, type):
            raise NoLiteral
        return ""

    try:
        return literal(value, class_name) is not None
    except NoLiteral:
        return False


def identifier_like(name: str) -> str:
    letters = "".join(letter if letter.isascii() and letter.isalnum() else "_" for letter in name)
    return letters if letters.isidentifier() else f"_{letters}"


class Sources:
    """Raises `NoLiteral` for what it can neither copy nor import."""

    def __init__(self, stands_alone: bool) -> None:
        """Text that does not stand alone runs in the test's process, and so imports the test's own classes too."""
        self.imports = Imports()
        self._stands_alone = stands_alone
        self._definitions: list[str] = []
        self._values: dict[str, Any] = {name: sys.modules.get(name) for name in ("os", "sys", "unittest")}

    def definitions(self) -> str:
        return "".join(f"\n\n{text}\n" for text in self._definitions)

    def unused(self, name: str) -> str:
        name = identifier_like(name)
        is_taken = name in self._values or keyword.iskeyword(name) or name in vars(builtins)
        return self.unused(name + "_") if is_taken else name

    def expression(self, value: Any) -> str:
        return literal(value, self._other_than_data, names_objects=True)

    def named(self, value: Any, name: str) -> str:
        """A name for the value, which is based on `name` if it has none."""
        text = self._name_of(value) or self.expression(value)
        is_a_name = all(map(str.isidentifier, text.split(".")))
        return text if is_a_name or type(value) in (int, float) else self._define(self.unused(name), value, text)

    def _define(self, name: str, value: Any, text: str) -> str:
        self._values[name] = value
        self._definitions.append(f"{name} = {text}")
        return name

    def _name_of(self, value: Any) -> str | None:
        is_scalar = value is None or type(value) in (bool, int)
        return next((name for name, known in self._values.items() if known is value and not is_scalar), None)

    def _other_than_data(self, value: Any) -> str:
        if name := self._name_of(value) or self._by_qualified_name(value):
            return name
        if isinstance(value, functools.partial):
            parts = [*map(self.expression, (value.func, *value.args)), f"**{self.expression(value.keywords)}"]
            return f"{self.expression(functools.partial)}({', '.join(parts)})"
        owner = getattr(value, "__self__", None) if inspect.isroutine(value) else None
        if owner is not None and not isinstance(owner, ModuleType):
            return f"{self.named(owner, 'owner')}.{value.__name__}"
        is_definition = isinstance(value, (FunctionType, type))
        if is_definition and self._stands_alone and is_test_code(_module_of(value)):
            return self.copied(value)
        return self._by_variable(value) or self._instance(value, is_definition)

    def _by_qualified_name(self, value: Any) -> str | None:
        """What the author's library defines is imported, so that the test passes once the library is repaired."""
        if not callable(value) or not isinstance(getattr(value, "__qualname__", None), str):
            return None
        module = sys.modules.get(getattr(getattr(value, "__objclass__", value), "__module__", None) or "")
        first, *rest = value.__qualname__.split(".")
        outer = getattr(module, first, None)
        if module is None or functools.reduce(lambda part, name: getattr(part, name, None), rest, outer) != value:
            return None
        if rest:
            return ".".join([self.expression(outer), *rest])
        if module is builtins:
            return str(first)
        return None if self._stands_alone and is_test_code(module) else self._imported(module, first)

    def _imported(self, module: ModuleType, name: str) -> str:
        alias = name if name not in self._values else self.unused(name)
        self._values[alias] = getattr(module, name)
        self.imports.add(module.__name__, f"from {module.__name__} import {name}" + f" as {alias}" * (alias != name))
        return alias

    def _by_variable(self, value: Any) -> str | None:
        """A global variable that has this object: in its own library, or where the test imports or makes it."""
        own = _module_of(value)
        for module in [*filter(None, [own]), *list(sys.modules.values())]:
            for name in [name for name, known in getattr(module, "__dict__", {}).items() if known is value]:
                if not (self._stands_alone and is_test_code(module)):
                    if module is own or not callable(value) and type(value) is object:
                        return self._imported(module, name)
                elif name not in self._values and self._provide_as_written(name, vars(module), module.__file__ or ""):
                    return str(name)
        return None

    def _instance(self, value: Any, is_definition: bool) -> str:
        """An object that is rebuilt as pickle would."""
        kind = type(value)
        if kind is uuid.UUID:
            return f"{self.expression(kind)}({str(value)!r})"
        if kind in (collections.deque, collections.defaultdict):
            parts = [list(value), value.maxlen] if kind is collections.deque else [value.default_factory, dict(value)]
            return f"{self.expression(kind)}({', '.join(map(self.expression, parts))})"
        try:
            make, args, state, *items = list(value.__reduce_ex__(2)) + [None]
        except Exception:
            is_definition = True
        if is_definition or any(items) or not isinstance(state, dict | None):
            raise NoLiteral(getattr(value, "__qualname__", None) or f"a {kind.__name__}")
        is_bare = getattr(make, "__name__", "") == "__newobj__"
        maker = f"{self.expression(args[0])}.__new__" if is_bare else self.expression(make)
        text = "object()" if kind is object else f"{maker}({', '.join(map(self.expression, args))})"
        if not is_bare and state is None:
            return text
        name = self._define(self.unused(kind.__name__.lower()), value, text)
        if state:
            self._definitions.append(f"vars({name}).update({self.expression(state)})")
        return name

    def copied(self, value: Any) -> str:
        """Copies the source of a function or a class, and gives an expression for it."""
        if name := self._name_of(value):
            return name
        node, file = definition_of(value) or (None, "")
        if node is None:
            raise NoLiteral(value.__qualname__)
        self.imports.postpones_annotations |= postpones_annotations(file)
        own_name = getattr(node, "name", None)
        name = own_name if own_name and own_name not in self._values else own_name and self.unused(own_name)
        if name:
            self._values[name] = value
        source = self._source(value, node, file)
        closure = _enclosing_variables(value, file)
        variables = collections.ChainMap(closure, getattr(value, "__globals__", None) or vars(_module_of(value)))
        used = {one: at_once for one, at_once in names_in(source).items() if one in variables}
        # A class is defined before the global variables that its methods use, since those may be instances of it.
        later = [one for one, at_once in used.items() if not (at_once or one in closure or one in self._values)]
        # Functions from one factory see different values under one name, so such a name becomes a parameter.
        shadowed = {one: self.expression(variables[one]) for one in used
                    if one not in later and one != own_name and not self._provide(one, variables, file)}
        names, values = ", ".join(shadowed), ", ".join(shadowed.values())
        if name and (shadowed or name != own_name):
            source = (f"def make_{name}({names}):\n{textwrap.indent(source, '    ')}\n    return {own_name}\n\n\n"
                      f"{name} = make_{name}({values})")
        if name:
            self._definitions.append(source)
        for one in later:
            self._provide(one, variables, file)
        return name or (f"(lambda {names}: {source})({values})" if shadowed else source)

    def _source(self, value: Any, node: ast.AST, file: str) -> str:
        """A function comes without its decorators, which made another function, and with its defaults' values."""
        if isinstance(node, (ast.FunctionDef, ast.Lambda)):
            defaults = [*node.args.defaults, *filter(None, node.args.kw_defaults)]
            if getattr(node, "decorator_list", None) or not all(isinstance(one, ast.Constant) for one in defaults):
                node, keywords = copy.deepcopy(node), value.__kwdefaults__ or {}
                setattr(node, "decorator_list", [])
                node.args.defaults = [ast.Name(self.expression(one)) for one in value.__defaults__ or ()]
                node.args.kw_defaults = [ast.Name(self.expression(keywords[one.arg])) if one.arg in keywords else None
                                         for one in node.args.kwonlyargs]
                return ast.unparse(node)
        return source_of(node, file)

    def _provide(self, name: str, variables: Mapping[str, Any], file: str) -> bool:
        """Defines the name as these variables have it. False if it is taken, and stands for another value."""
        value = variables[name]
        if name in self._values:
            return self._values[name] is value
        if self._name_of(value) or not self._provide_as_written(name, variables, file):
            known = self._name_of(value)
            if isinstance(value, ModuleType) and not known:
                if is_test_code(value):
                    raise NoLiteral(f"the module {value.__name__}")
                self._values[name] = value
                self.imports.add(value.__name__, f"import {value.__name__} as {name}")
            elif (text := known or self.expression(value)) != name:
                if name in self._values:
                    return False
                self._define(name, value, text)
        return True

    def _provide_as_written(self, name: str, variables: Mapping[str, Any], file: str) -> bool:
        """Repeats the test's import of the name, or the statement that makes it. Data gets its present value."""
        value = variables[name]
        if getattr(variables, "maps", [{}])[0].get(name, self) is value:
            return False  # it belongs to an enclosing function
        imports = imports_of(name, file)
        if imports and all(module in sys.modules and not is_test_code(sys.modules[module]) for module, _ in imports):
            self._values[name] = value
            for module, text in imports:
                self.imports.add(module, text)
            return True
        statement = statement_defining(name, file)
        is_copied = isinstance(value, FunctionType) and is_test_code(_module_of(value))
        if statement is None or is_copied or not isinstance(value, type) and _is_data(value):
            return False
        self._values[name] = value
        source = source_of(statement, file)
        for used in filter(variables.__contains__, names_in(source)):
            self._provide(used, variables, file)
        self._definitions.append(source)
        return True
