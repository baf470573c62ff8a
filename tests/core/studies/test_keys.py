"""Every part of a result has a key. tests/promises holds the keys themselves."""

import ast
from pathlib import Path

import ems_core.studies

PARTS = {"Figure", "Column", "Table", "Layer", "Chart", "CardColumn"}


def test_no_branch_of_a_study_makes_a_part_without_a_key():
    keyless = []
    for file in Path(ems_core.studies.__file__).parent.rglob("*.py"):
        for call in ast.walk(ast.parse(file.read_text("utf-8"))):
            makes_a_part = isinstance(call, ast.Call) and getattr(call.func, "id", "") in PARTS
            if makes_a_part and "key" not in {keyword.arg for keyword in call.keywords}:
                keyless.append(f"{file}:{call.lineno}")
    assert keyless == []
