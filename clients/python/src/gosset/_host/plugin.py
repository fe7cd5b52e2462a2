"""Loads a plugin's file, and describes its definitions."""

from __future__ import annotations

import ast
import dataclasses
import importlib.util
import os
import sys
import types
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from gosset._define import definition_of
from gosset._host.code_hash import CodeHash
from gosset._host.packages import is_local_file, is_local_module, versions_of
from gosset._host.signature import describe_parameter, parameters_of
from gosset._optional import optional
from gosset._random import Seed


class Folder:
    """The user's modules, as the plugins of one folder see them. Two folders may each have a helpers.py."""

    active: Folder | None = None

    def __init__(self, path: str) -> None:
        self.path = path
        self.modules: dict[str, types.ModuleType] = {}

    def activate(self) -> None:
        earlier = Folder.active
        if earlier is self:
            return
        if earlier is not None:
            earlier.modules = {name: sys.modules.pop(name) for name in earlier.module_names()}
            if earlier.path in sys.path:
                sys.path.remove(earlier.path)
        sys.modules.update(self.modules)
        sys.path.insert(0, self.path)
        os.chdir(self.path)
        Folder.active = self

    def module_names(self) -> list[str]:
        return [name for name, module in list(sys.modules.items()) if is_local_module(module)]


class Plugin:
    def __init__(self, path: str, folder: Folder, earlier: Sequence[Plugin] = ()) -> None:
        self.folder = folder
        folder.activate()
        # What the top of the file draws is then the same on every thread.
        Seed([1, 2, 3, 4]).seed_globals()
        self.module = _import_file(path)
        self.definitions: dict[str, Callable[..., Any]] = {
            name: function
            for name, function in _definitions_in(vars(self.module))
            # One that it imports from an earlier plugin stays that plugin's.
            if not any(other.definitions.get(name) is function for other in earlier)
        }
        self.generators: dict[str, list[Any]] = {}

    def describe(self) -> dict[str, Any]:
        self.folder.activate()
        definitions = [self._describe_definition(name) for name in self.definitions]
        files = [getattr(sys.modules[name], "__file__", None) for name in self.folder.module_names()]
        return {"definitions": definitions, "files": [file for file in files if file]}

    def _describe_definition(self, name: str) -> dict[str, Any]:
        function = self.definitions[name]
        code = CodeHash(self.folder.path)
        code.add(function)
        for module in _imported_by(self.module):
            for statement in _settings(module):
                code.add_code(compile(ast.Module([statement], []), "<setting>", "exec"), vars(module))
        self.generators[name] = code.generators
        parameters = parameters_of(function)
        if "rng" in parameters and optional("numpy") is None:
            code.missing.add("numpy")
        definition = definition_of(function)
        return {
            **(dataclasses.asdict(definition) if definition else {}),
            "name": name,
            "arguments": [describe_parameter(parameter) for parameter in parameters.values()],
            "hash": code.hexdigest(),
            # The arguments come from these two, whether or not the code imports them.
            "packages": versions_of(code.modules | {"numpy", "pandas"}, self.folder.path),
            "missing": sorted(code.missing),
            "files": sorted(code.files),
        }


def _import_file(path: str) -> types.ModuleType:
    name = os.path.splitext(os.path.basename(path))[0].replace(".", "_")
    if getattr(sys.modules.get(name), "__file__", None) == path:
        return sys.modules[name]
    if name in sys.modules:
        name = f"plugin_{name}"
    module = types.ModuleType(name)
    module.__file__ = path
    sys.modules[name] = module
    with open(path, "rb") as file:
        exec(compile(file.read(), path, "exec", dont_inherit=True), vars(module))
    return module


def _definitions_in(scope: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """Variables that hold a definition, and the members of a dict of them."""
    names = {name: value for name, value in scope.items() if not name.startswith("__")}
    for holder in [names, *(value for value in names.values() if type(value) is dict)]:
        yield from ((name, value) for name, value in holder.items() if isinstance(name, str) and definition_of(value))


def _imported_by(plugin: types.ModuleType) -> list[types.ModuleType]:
    """The plugin, and the user's modules that it imports, directly or not."""
    found = [plugin]
    for module in found:
        for node in ast.walk(_parsed(module)):
            if not isinstance(node, (ast.Import, ast.ImportFrom)):
                continue
            names = [alias.name for alias in node.names]
            if isinstance(node, ast.ImportFrom):
                base = "." * node.level + (node.module or "")
                base = importlib.util.resolve_name(base, module.__package__) if module.__package__ else base
                names = [base, *(f"{base}.{name}" for name in names)]
            for imported in (sys.modules.get(name) for name in names):
                if imported and imported not in found and is_local_module(imported):
                    found.append(imported)
    return found


def _parsed(module: types.ModuleType) -> ast.Module:
    path = getattr(module, "__file__", None) or ""
    if not (is_local_file(path) and path.endswith(".py")):
        return ast.Module([], [])
    with open(path, "rb") as file:
        return ast.parse(file.read())


def _settings(module: types.ModuleType) -> Iterator[ast.stmt]:
    """Statements that change an installed package, such as `np.seterr(...)`, and so bear on every definition."""
    pending = list(_parsed(module).body)
    for statement in pending:
        if isinstance(statement, (ast.If, ast.For, ast.With, ast.Try)):
            if not (isinstance(statement, ast.If) and "__main__" in ast.dump(statement.test)):
                pending += statement.body + getattr(statement, "orelse", [])
            continue
        target = statement.targets[0] if isinstance(statement, ast.Assign) else None
        target = statement.value if isinstance(statement, ast.Expr) else target
        if not isinstance(target, (ast.Call, ast.Attribute, ast.Subscript)):
            continue
        while isinstance(target, (ast.Call, ast.Attribute, ast.Subscript)):
            target = target.func if isinstance(target, ast.Call) else target.value
        root = vars(module).get(target.id) if isinstance(target, ast.Name) else None
        owner = root if isinstance(root, types.ModuleType) else sys.modules.get(getattr(root, "__module__", None) or "")
        if owner and not is_local_module(owner) and owner.__name__ not in ("sys", "logging", "time"):
            yield statement
