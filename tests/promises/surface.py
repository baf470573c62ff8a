"""What programs may rely on, as lists of words. `python -m tests.promises.surface` prints them.

released.json holds all that this has printed for any release. Later code may only add to it.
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
from ems_core.results.exported import as_exported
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
ON_NETWORK = " on a network"
CASES = [
    *STUDIES,
    *(name + ON_NETWORK for name in ("table", "simulate", "compare", "sweep", "check", "history")),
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
def result_of(name):
    """Searches get little work and a stopped clock, so that a machine's speed decides no key."""
    with (
        TemporaryDirectory() as folder,
        patch("ems_core.tuning.budget._SHARE_OF_LIMIT", 0.02),
        patch("ems_core.base.deadline.monotonic", lambda: 0.0),
    ):
        scenario, settings = _case(name, Path(folder))
        return ems_core.run_study(name.removesuffix(ON_NETWORK), scenario, **settings)


def headings_of(name):
    """The workbook's sheets, each table's columns, and the names of the figures."""
    result = result_of(name)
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


def keys_in(result):
    """Each key, with its heading in exported files."""
    return set(_keys_and_headings(as_exported(result)))


def _keys_and_headings(result):
    yield from result.table_keys
    yield from (f"figure {one.key}: {one.label}" for one in result.figures)
    yield from (f"layer {one.key}: {one.title}" for one in result.layers)
    yield from (f"chart {one.key}: {one.title}" for one in result.charts)
    for cards in result.card_sets:
        yield from (f"cards.{one.key}: {one.label}" for one in cards.columns)
    for table in result.tables:
        yield f"table {table.key}: {table.title}"
        yield from (f"{table.key}.{one.key}: {one.label}" for one in table.columns)


def _case(command, folder):
    if command.endswith(ON_NETWORK):
        scenario, settings = case(command.removesuffix(ON_NETWORK), folder)
        settings.pop("plans", None)
        network = scenario.settings.changed(service="maintenance", demand={"calls_per_hour": 1})
        return scenario.changed(settings=network), settings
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
        "json": lambda: _keys(result_of(command).data),
        "keys": lambda: keys_in(result_of(command)),
        "headings": lambda: headings_of(command),
    }
    return set(readers[kind]())


if __name__ == "__main__":
    parts = ["python", "scenario"]
    parts += [f"{kind} {name}" for name in CASES for kind in ("json", "headings", "keys")]
    parts += [f"{kind} {command}" for command in STUDIES for kind in ("settings", "flags")]
    lines = [f"{json.dumps(part)}: {json.dumps(sorted(words_for(part)))}" for part in parts]
    print("{\n" + ",\n".join(lines) + "\n}")
