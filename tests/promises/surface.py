"""What programs may rely on, as lists of words. `python -m tests.promises.surface` prints them.

released.json holds what this printed for the latest release. Later code may only add to it.
"""

import contextlib
import inspect
import io
import json
import re
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import get_args
from unittest.mock import patch

import openpyxl

import ems_core
import ems_desktop
from ems_core.base.fields import Model, describe
from ems_core.scenario import Settings
from ems_core.studies.catalogue import STUDIES
from ems_desktop.cli import main
from tests.core.studies.every_study import case
from tests.regions import small_region

QUICK = {"calls": 2000, "years": 1, "incidents": 2}
WITH_DEFAULTS = [  # the others take the small case of `every_study`
    *("table", "simulate", "compare", "locate", "add-unit", "new-station", "close-station"),
    *("equity", "sweep", "queue", "move-up", "cards", "major-incidents", "risk-map"),
    *("dispatch", "how-many", "shared-routes", "check"),
]


def python_names():
    for package in (ems_core, ems_desktop):
        for name in package.__all__:
            value = getattr(package, name)
            yield name
            if inspect.isfunction(value):
                for place, given in enumerate(inspect.signature(value).parameters.values()):
                    by_place = given.kind <= given.POSITIONAL_OR_KEYWORD
                    yield f"{name}({f'{place}: ' * by_place}{given.name})"


def settings_of(model, prefix=""):
    for item in describe(model):
        yield prefix + item.name
        if isinstance(item.default, str | int | float | None):
            yield f"{prefix}{item.name} is {item.default!r} unless given"
        yield from (f"{prefix}{item.name}={choice}" for choice in item.choices or ())
        for inner in (item.type, *get_args(item.type)):
            if inspect.isclass(inner) and issubclass(inner, Model):
                yield from settings_of(inner, f"{prefix}{item.name}.")


def flags_of(command):
    text = io.StringIO()
    with contextlib.redirect_stdout(text), contextlib.suppress(SystemExit):
        main([command, "--help"])
    heads = re.findall(r"^  (-\S.*?)(?:  |$)", text.getvalue(), re.MULTILINE)
    return re.findall(r"(?<![\w-])--?[a-z][\w-]*", " ".join(heads))


@cache
def _result(command):
    """Searches get little work and a stopped clock, so that a machine's speed decides no key."""
    with (
        TemporaryDirectory() as folder,
        patch("ems_core.tuning.budget._SHARE_OF_LIMIT", 0.02),
        patch("ems_core.base.deadline.monotonic", lambda: 0.0),
    ):
        scenario, settings = _case(command, Path(folder))
        return ems_core.run_study(command, scenario, **settings)


def headings_of(command):
    """The workbook's sheets, each table's columns, and the names of the figures."""
    result = _result(command)
    with TemporaryDirectory() as folder:
        path = Path(folder, "result.xlsx")
        ems_desktop.export(result, path)
        book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True)
    for sheet in book:
        if sheet.title == "Figures":
            names = [
                row[0] for row in sheet.iter_rows(5, 5 + len(result.figures), values_only=True)
            ]
        else:
            names = next(sheet.iter_rows(max_row=1, values_only=True))
        yield from (f"{sheet.title}: {name}" for name in names if name)


def _case(command, folder):
    if command not in WITH_DEFAULTS:
        return case(command, folder)
    region = small_region(1, stations=6, zones=40, units=8, demand={"sizes": [0.9, 0.05, 0.05]})
    fields = STUDIES[command].parameters.model_fields
    return region, {key: value for key, value in QUICK.items() if key in fields}


def _keys(value, prefix=""):
    """Leaves out ids, which are the user's, and intervals, which only simulated figures have."""
    if isinstance(value, dict) and not prefix.endswith("intervals."):
        for key, inner in value.items():
            if re.fullmatch(r"[a-z][a-z0-9_]*", str(key)):
                yield prefix + key
                yield from _keys(inner, f"{prefix}{key}.")
    elif isinstance(value, list | tuple):
        for inner in value:
            yield from _keys(inner, prefix)


def words_for(part):
    kind, _, command = part.partition(" ")
    readers = {
        "python": python_names,
        "scenario": lambda: settings_of(Settings),
        "settings": lambda: settings_of(STUDIES[command].parameters),
        "flags": lambda: flags_of(command),
        "json": lambda: _keys(_result(command).data),
        "headings": lambda: headings_of(command),
    }
    return set(readers[kind]())


if __name__ == "__main__":
    parts = ["python", "scenario"]
    kinds = ("json", "headings", "settings", "flags")
    parts += [f"{kind} {command}" for command in STUDIES for kind in kinds]
    lines = [f"{json.dumps(part)}: {json.dumps(sorted(words_for(part)))}" for part in parts]
    print("{\n" + ",\n".join(lines) + "\n}")
