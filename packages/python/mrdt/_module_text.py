"""Finds definitions, and the names that they use, in the text of the author's modules."""
import ast
import functools
import inspect
import linecache
from types import FunctionType
from typing import Any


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
        file = inspect.getsourcefile(value) or ""
        line = value.__code__.co_firstlineno if isinstance(value, FunctionType) else inspect.getsourcelines(value)[1]
        nodes = list(ast.walk(_parsed(_text_of(file))))
    except (OSError, TypeError, SyntaxError):
        return None
    if value.__name__ != "<lambda>":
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


def names_in(node: ast.AST) -> list[str]:
    """The names that a definition may take from outside. It may list too many."""
    own = {part.arg for part in ast.walk(node.args) if isinstance(part, ast.arg)} if isinstance(
        node, (ast.FunctionDef, ast.Lambda)) else set()
    loads = [part.id for part in ast.walk(node) if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Load)]
    defaults = [part.id for part in ast.walk(getattr(node, "args", ast.Pass())) if isinstance(part, ast.Name)]
    declared = [name for part in ast.walk(node) if isinstance(part, ast.Global) for name in part.names]
    return list(dict.fromkeys(defaults + declared + [name for name in loads if name not in own]))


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


def assignment_of(name: str, file: str) -> ast.stmt | None:
    """The one statement at the top level that assigns to the name."""
    def assigns(part: ast.AST) -> bool:
        return isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store) and part.id == name

    found: list[ast.stmt] = [node for node in _parsed(_text_of(file)).body
                             if isinstance(node, (ast.Assign, ast.AnnAssign)) and any(map(assigns, ast.walk(node)))]
    return found[0] if len(found) == 1 else None
