"""Finds definitions, and the names that they use, in the text of the author's modules."""
import ast
import dis
import functools
import inspect
import linecache
from types import CodeType, FunctionType
from typing import Any, Iterator


@functools.lru_cache(maxsize=8)
def _parsed(text: str) -> ast.Module:
    return ast.parse(text)


def _text_of(file: str) -> str:
    return "".join(linecache.getlines(file))


def source_of(node: ast.AST, file: str) -> str:
    """As the author wrote it where that can stand at the left margin, and otherwise without its comments."""
    is_plain = isinstance(node, ast.stmt) and node.col_offset == 0 and not getattr(node, "decorator_list", None)
    return is_plain and ast.get_source_segment(_text_of(file), node) or ast.unparse(node)


def definition_of(value: Any) -> tuple[ast.AST, str] | None:
    """The syntax of a function or a class, and its file."""
    try:
        file = value.__code__.co_filename if isinstance(value, FunctionType) else inspect.getsourcefile(value) or ""
        line = value.__code__.co_firstlineno if isinstance(value, FunctionType) else inspect.getsourcelines(value)[1]
        nodes = list(ast.walk(_parsed(_text_of(file))))
    except (OSError, TypeError, SyntaxError):
        return None
    if not isinstance(value, FunctionType) or value.__code__.co_name != "<lambda>":
        return next(((node, file) for node in nodes if isinstance(node, (ast.FunctionDef, ast.ClassDef))
                     and line == min(part.lineno for part in [node, *node.decorator_list])), None)
    # Of the lambdas on that line, it is the one whose body is the span of one of the code's instructions.
    spans = set(value.__code__.co_positions())
    lambdas = [node for node in nodes if isinstance(node, ast.Lambda) and node.lineno == line]
    for node in lambdas:
        parts = [part for part in ast.walk(node.body) if isinstance(part, ast.expr)]
        if len(lambdas) == 1 or any((part.lineno, part.end_lineno, part.col_offset, part.end_col_offset) in spans
                                    for part in parts) and not _is_inner_one(node, lambdas, spans):
            return node, file
    return None


def _is_inner_one(node: ast.Lambda, lambdas: list[ast.Lambda], spans: set[Any]) -> bool:
    """Whether the instructions all lie in a lambda inside this one."""
    places = [(line, column) for line, _, column, end in spans if end]
    return any(inner is not node and inner in ast.walk(node) and all(
        (inner.body.lineno, inner.body.col_offset) <= place <= (inner.end_lineno, inner.end_col_offset)
        for place in places) for inner in lambdas)


def _loads_in(code: CodeType) -> Iterator[tuple[str, bool]]:
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_NAME", "LOAD_GLOBAL", "STORE_GLOBAL"):
            yield step.argval, step.opname == "LOAD_NAME"
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _loads_in(constant)


def names_in(source: str) -> dict[str, bool]:
    """The names that some code takes from outside, and whether it needs each at once or only in a function's body."""
    names: dict[str, bool] = {}
    for name, at_once in _loads_in(compile(source, "<copy>", "exec", dont_inherit=True)):
        names[name] = names.get(name, False) or at_once
    return {name: at_once for name, at_once in names.items() if not name.startswith("__")}


def postpones_annotations(file: str) -> bool:
    return any(module == "__future__" for module, _ in imports_of("annotations", file))


def imports_of(name: str, file: str) -> list[tuple[str, str]]:
    """The module and the statement of each absolute import at the top level that binds the name."""
    found = []
    for node in _parsed(_text_of(file)).body:
        if isinstance(node, ast.Import) or isinstance(node, ast.ImportFrom) and node.level == 0:
            for alias in node.names:
                if (alias.asname or alias.name.partition(".")[0]) == name:
                    module = getattr(node, "module", None)
                    statement = ast.ImportFrom(module, [alias], 0) if module else ast.Import([alias])
                    found.append((module or alias.name, ast.unparse(statement)))
    return found


def statement_defining(name: str, file: str) -> ast.stmt | None:
    """The one assignment, or decorated function, at the top level that gives the name its value."""
    def defines(node: ast.stmt) -> bool:
        if isinstance(node, ast.FunctionDef):
            return node.name == name and bool(node.decorator_list)
        return isinstance(node, (ast.Assign, ast.AnnAssign)) and any(
            isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store) and part.id == name
            for part in ast.walk(node))

    found = list(filter(defines, _parsed(_text_of(file)).body))
    return found[0] if len(found) == 1 else None
