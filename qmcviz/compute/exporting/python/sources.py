"""Copying definitions out of qmcviz's own source, with all that they use.

So an exported module reads a table with the very code that the library does.
"""

import ast
import inspect
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from importlib.util import resolve_name
from typing import Any


@dataclass(frozen=True)
class Copy:
    imports: str
    definitions: str


@dataclass
class _Module:
    """The top-level statements of a module, by the names that they bind."""

    lines: list[str]
    statements: dict[str, list[ast.stmt]] = field(default_factory=dict)
    origins: dict[str, str] = field(default_factory=dict)  # of names from other parts of qmcviz
    imports: dict[str, tuple[str, str]] = field(default_factory=dict)  # (module, what it imports)

    def text_of(self, statement: ast.stmt) -> str:
        """With its decorators, and the comment above it."""
        first = min(each.lineno for each in [statement, *getattr(statement, "decorator_list", ())])
        while self.lines[first - 2].startswith("#"):
            first -= 1
        return "\n".join(self.lines[first - 1 : statement.end_lineno])


def copy_of(definitions: Iterable[Any]) -> Copy:
    """Of classes and functions. Each definition follows those that it uses."""
    copied: dict[ast.stmt, str] = {}
    imports: set[tuple[str, str]] = set()
    owners: dict[str, str] = {}

    def add(module_name: str, name: str) -> None:
        module = _parsed(module_name)
        if name in module.origins:
            add(module.origins[name], name)
        elif name in module.imports:
            imports.add(module.imports[name])
        elif name in module.statements:
            is_new = name not in owners
            assert owners.setdefault(name, module_name) == module_name, f"two are called {name}"
            for statement in module.statements[name] if is_new else ():
                for node in ast.walk(statement):
                    if isinstance(node, ast.Name):
                        add(module_name, node.id)
                copied[statement] = module.text_of(statement)

    for each in definitions:
        add(each.__module__, each.__name__)
    return Copy(_import_lines(imports), _joined(copied))


@cache
def _parsed(name: str) -> _Module:
    imported = import_module(name)
    source = inspect.getsource(imported)
    module = _Module(source.split("\n"))
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.ImportFrom) and _is_of_qmcviz(statement):
            name_as_written = "." * statement.level + (statement.module or "")
            origin = resolve_name(name_as_written, imported.__package__)
            module.origins |= {alias.name: origin for alias in statement.names}
        elif isinstance(statement, ast.Import | ast.ImportFrom):
            source_module = getattr(statement, "module", "")
            for alias in statement.names:
                module.imports[alias.asname or alias.name] = source_module, ast.unparse(alias)
        else:
            for bound in _bound_names(statement):
                module.statements.setdefault(bound, []).append(statement)
    return module


def _is_of_qmcviz(statement: ast.ImportFrom) -> bool:
    return bool(statement.level) or str(statement.module).startswith("qmcviz.")


def _bound_names(statement: ast.stmt) -> list[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return [statement.name]
    targets = getattr(statement, "targets", [getattr(statement, "target", None)])
    return [target.id for target in targets if isinstance(target, ast.Name)]


def _import_lines(imports: set[tuple[str, str]]) -> str:
    """Those of the standard library, and then NumPy's."""
    by_module: dict[str, list[str]] = {}
    for module, imported in sorted(imports):
        by_module.setdefault(module, []).append(imported)
    lines = [f"import {each}" for each in by_module.pop("", [])]
    lines += [f"from {module} import {', '.join(names)}" for module, names in by_module.items()]
    packages = [line.split()[1].partition(".")[0] for line in lines]
    assert set(packages) <= {"numpy", *sys.stdlib_module_names}, packages
    standard = [line for line, package in zip(lines, packages, strict=True) if package != "numpy"]
    return "\n".join([*standard, "", *(line for line in lines if line not in standard)])


def _joined(copied: dict[ast.stmt, str]) -> str:
    """Constants stand together, and two empty lines set a function or a class apart."""
    text = ""
    was_constant = False
    for statement, source in copied.items():
        is_constant = not isinstance(statement, ast.FunctionDef | ast.ClassDef)
        text += ("\n" if is_constant and was_constant else "\n\n\n") + source
        was_constant = is_constant
    return text.lstrip("\n")
