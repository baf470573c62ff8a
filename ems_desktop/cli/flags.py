"""A study's flags, made from the fields of its parameters, and their values read back.

Text is only put into shape here. The parameters model judges it, as it does for the window.
"""

import argparse
import csv
import re
from collections.abc import Collection, Mapping
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Annotated, Any, get_args, get_origin

from ems_core.base.errors import InputError
from ems_core.base.fields import Description, Model, describe
from ems_core.base.paths import user_path
from ems_core.scenario import Scenario
from ems_core.studies.study import Parameters

_UNIT_NAMES = {"min": "MINUTES", "s": "SECONDS", "share": "SHARE"}
_KIND_NAMES = {
    "table": "FILE",
    "file": "FILE",
    "filters": "COLUMN=VALUE",
    "day": "YYYY-MM-DD",
    "station": "ID",
    "stations": "ID,...",
    "zone": "ZONE",
    "zones": "ID,...",
    "hospitals": "ID,...",
    "plans": "PLAN",
    "policy": "FILE",
    "tuning": "FILE",
    "engineer": "ID",
    "crew": "ID=WHERE,...",
    "down": "ID=MINUTES,...",
}
_PLAN_HELP = """\
A plan to compare. Repeatable; with none, the usual policies. Join with commas:
a policy, as in rp4, dp3, freed-only or today;
a table file, or result=N for a table kept in the project;
any policy setting of simulate, as in longest-move=10;
scenario=FILE, or the name of one in the project;
units=N, a file such as fleet=FILE, or a key as for --set;
name=TEXT"""


def flag_of(item: Description) -> str:
    return "--plan" if item.kind == "plans" else "--" + item.name.replace("_", "-")


def add_flag(group: argparse._ActionsContainer, item: Description, required: bool) -> None:
    options: dict[str, Any] = {"help": _help(item).replace("%", "%%"), "required": required}
    if item.type is bool:
        options["action"] = argparse.BooleanOptionalAction
    else:
        options["metavar"] = _placeholder(item)
        options["action"] = "append" if _is_list(item) or _is_mapping(item) else "store"
    group.add_argument(flag_of(item), dest=item.name, default=argparse.SUPPRESS, **options)


def table_files(model: type[Parameters], given: Mapping[str, Any]) -> list[Path]:
    """The files that the study's own flags name."""
    kinds = ("table", "file", "policy", "tuning")
    names = [i.name for i in describe(model) if i.kind in kinds and i.name in given]
    return [path for name in names for path in _paths(given[name])]


def own_policy(model: type[Model], source: str | None, given: Mapping[str, Any]) -> dict[str, str]:
    """The flag for the project's own learned policy, if one is wanted and none is named."""
    chosen = {"relocation": str(given.get("relocation")).strip().casefold()}
    wanted = any(item.kind == "policy" and item.is_used(chosen) for item in describe(model))
    is_project = source is not None and source.casefold().endswith(".emsplan")
    return {"policy": str(source)} if wanted and is_project and "policy" not in given else {}


def read_parameters(
    model: type[Parameters], given: Mapping[str, Any], scenario: Scenario | None
) -> Parameters:
    items = describe(model)
    values = {i.name: value_of(i, given[i.name], scenario) for i in items if i.name in given}
    try:
        return model.parse(values)
    except InputError as error:
        message = str(error)
        for item in items:
            field_name = rf'"{item.name}"(?= is )|^{item.name}(?=: )'
            message = re.sub(field_name, flag_of(item), message)
        raise InputError(message) from None


def value_of(item: Description, given: Any, scenario: Scenario | None) -> Any:
    if item.type is bool or item.kind in ("plans", "filters"):  # `PlanReader` has read the plans
        return given
    if item.optional and item.default is not None and given in ("none", ["none"]):
        return None
    if item.kind == "file":
        return str(_paths(given)[0].absolute()) if given else given
    if item.kind in ("policy", "tuning"):
        from ems_core.files.project.learned import read_learned

        return read_learned(_paths(given)[0], item.kind)
    if item.kind == "table" and scenario is not None:
        from ems_core.files.compliance.read import read_tables

        tables = [table for path in _paths(given) for table in read_tables(path, scenario)]
        return tables if _is_list(item) else tables[0]
    if _is_mapping(item):
        return _mapping(item, given)
    if _is_list(item):
        whole = {*scenario.station_index, *scenario.zone_index} if scenario and item.kind else ()
        parts = [part for text in given for part in _split(text, whole)]
        return [_single(item, _member(item), part) for part in parts]
    return _single(item, item.type, given)


def _single(item: Description, kind: Any, text: str) -> Any:
    if item.choices:
        return {str(c).casefold(): c for c in item.choices}.get(text.casefold(), text)
    if kind not in (int, float):
        return text
    percent = item.unit == "share" and text.endswith("%")
    try:
        number = float(Decimal(text[:-1]) / 100 if percent else text)
    except (ValueError, InvalidOperation):
        return text
    if text.isdecimal() and len(text) < 100:
        return int(text)  # a long seed would lose digits as a float
    return int(number) if kind is int and number.is_integer() else number


def _split(text: str, whole: Collection[str] = ()) -> list[str]:
    """Split at commas, except in quotes, in a known id, or in the value of a KEY=VALUE."""
    if text in whole:
        return [text]
    parts: list[str] = []
    for part in next(csv.reader([" ".join(text.splitlines())]), []):
        if parts and "=" in parts[-1] and "=" not in part and part.strip():
            parts[-1] += "," + part
        elif part.strip():
            parts.append(part)
    return [part.strip() for part in parts]


def _mapping(item: Description, given: list[str]) -> dict[str, Any]:
    pairs: dict[str, Any] = {}
    for part in (part for text in given for part in _split(text)):
        key, equals, value = (piece.strip() for piece in part.partition("="))
        if not equals or not key:
            raise InputError(f'{flag_of(item)} takes {_placeholder(item)} but was given "{part}".')
        if key in pairs:
            raise InputError(f'{flag_of(item)} names "{key}" twice. Give it once.')
        pairs[key] = _single(item, get_args(item.type)[1], value)
    return pairs


def _paths(given: str | list[str]) -> list[Path]:
    return [user_path(text) for text in ([given] if isinstance(given, str) else given)]


def _is_list(item: Description) -> bool:
    return get_origin(item.type) in (tuple, list)


def _member(item: Description) -> Any:
    kind = get_args(item.type)[0]
    return get_args(kind)[0] if get_origin(kind) is Annotated else kind


def _is_mapping(item: Description) -> bool:
    return get_origin(item.type) in (dict, Mapping)


def _placeholder(item: Description) -> str:
    if _is_mapping(item):
        return "ID=N,..." if get_args(item.type)[1] is int else "KEY=VALUE,..."
    if item.kind in _KIND_NAMES:
        return _KIND_NAMES[item.kind]
    if item.choices:
        return "NAME"
    kind = _member(item) if _is_list(item) else item.type
    name = _UNIT_NAMES.get(item.unit) or {int: "N", float: "NUMBER"}.get(kind, "TEXT")
    return f"{name},..." if _is_list(item) else name


def _help(item: Description) -> str:
    if item.kind == "plans":
        return _PLAN_HELP
    lines = [f"{item.label}. {item.help}".strip()]
    lines += [f"  {value}: {words}" for value, words in (item.choices or {}).items()]
    default = item.blank if item.default in (None, "", ()) else item.default
    if isinstance(default, bool):
        default = "yes" if default else "no"
    elif isinstance(default, tuple):
        default = ",".join(map(str, default))
    if default not in ("", {}):
        lines[-1] += ("\n" if item.choices else " ") + f"[default: {default}]"
    return "\n".join(lines)
