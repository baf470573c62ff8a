"""Kept machine code is renewed by a change to any file that went into it."""

import ast
import importlib
import inspect
import os
import sys
import textwrap
from functools import cache
from pathlib import Path

import pytest
from numba.extending import is_jitted

import ems_core
from ems_core.base import code_cache, sources
from ems_core.simulation.policies.registry import DISPATCHES, RELOCATIONS

PACKAGE = Path(ems_core.__file__).resolve().parent


def compiled_functions():
    """The policies' kernels, and whatever is compiled in a module that can compile."""
    found = {policy.relocate for policy in RELOCATIONS.values()}
    found |= {kernel for one in DISPATCHES.values() for kernel in (one.choose, one.after_work)}
    for file in PACKAGE.rglob("*.py"):
        if any(word in file.read_text("utf-8") for word in ("compiling", "numba", "kernels.jit")):
            name = ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts)
            values = vars(importlib.import_module(name)).values()
            found |= {value.py_func for value in values if is_jitted(value)}
    return found - {None}


@cache
def statements(module):
    """By name, the statements at the top of a module that give it its value."""
    found = {}
    for statement in ast.parse(inspect.getsource(module)).body:
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            names = [statement.name]
        elif isinstance(statement, ast.ImportFrom):
            names = [alias.asname or alias.name for alias in statement.names]
        else:
            nodes = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
            names = [node.id for node in nodes if isinstance(node.ctx, ast.Store)]
        for name in names:
            found.setdefault(name, []).append(statement)
    return found


def names_read(module, node):
    """As (module, name). Annotations and decorators put nothing into the machine code."""
    if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
        owner = getattr(module, node.value.id, None)
        if inspect.ismodule(owner):
            yield owner, node.attr
    if isinstance(node, ast.Name):
        yield module, node.id
    for part, value in ast.iter_fields(node):
        if part not in ("annotation", "returns", "decorator_list"):
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST):
                    yield from names_read(module, child)


def files_reached(function, ours="ems_core"):
    """Where the functions and constants that it reads are defined, and those that they read."""
    module = sys.modules[function.__module__]
    source = ast.parse(textwrap.dedent(inspect.getsource(function)))
    waiting, seen, files = list(names_read(module, source)), set(), set()
    while waiting:
        module, name = pair = waiting.pop()
        if pair in seen or not module.__name__.startswith(ours):
            continue
        seen.add(pair)
        for statement in statements(module).get(name, ()):
            if isinstance(statement, ast.ImportFrom):
                alias = next(one for one in statement.names if (one.asname or one.name) == name)
                waiting.append((sys.modules[statement.module], alias.name))
            else:
                files.add(Path(module.__file__).resolve())
                waiting += names_read(module, statement)
    return files


def test_compiled_code_reaches_only_files_that_its_key_covers():
    functions, shared = compiled_functions(), set(sources.shared_sources())
    assert {"advance", "advance_learned", "follow_table"} <= {one.__name__ for one in functions}
    assert any(one.__module__.startswith("ems_core.queueing") for one in functions)
    uncovered = {
        (function.__qualname__, file)
        for function in functions
        for file in files_reached(function) - shared - {Path(inspect.getfile(function)).resolve()}
    }
    assert not uncovered, "Add these files to base/sources.py, or pass the values as arguments."


def test_the_search_follows_calls_imports_and_derived_constants(tmp_path, monkeypatch):
    texts = {
        "a": "import own_b as b\nfrom own_f import T\ndef start(x: T): return b.step(x)",
        "b": "from own_c import RATE as R\ndef step(x): return R * x",
        "c": "from own_d import RATE",
        "d": "from own_e import HOUR\nRATE = 1 / HOUR",
        "e": "HOUR = 60",
        "f": "T = int",
    }
    for name, text in texts.items():
        (tmp_path / f"own_{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    reached = files_reached(importlib.import_module("own_a").start, "own_")
    assert {file.stem for file in reached} == {"own_b", "own_d", "own_e"}


def test_every_listed_source_exists_and_the_registry_is_one():
    listed = sources.shared_sources()
    assert all(file.is_file() for file in listed)
    assert PACKAGE / "simulation/policies/registry.py" in listed


@pytest.mark.parametrize("name", ["simulation/policies/relocation/new.py", "scenario/learned.py"])
def test_a_change_to_a_shared_source_starts_a_new_edition(name, tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "_PACKAGE", tmp_path)
    monkeypatch.setattr(sources, "stamp", sources.stamp.__wrapped__)
    edition, file = code_cache.edition.__wrapped__, tmp_path / name
    file.parent.mkdir(parents=True)
    editions = [edition()]
    for second, text in enumerate(["LIMIT = 1", "LIMIT = 2"], 1_700_000_000):
        file.write_text(text)
        os.utime(file, (second, second))
        editions.append(edition())
    assert len(set(editions)) == 3 and edition() == editions[-1]
