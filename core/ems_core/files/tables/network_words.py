"""The names under which a service network's tables, columns and settings are also known."""

from dataclasses import replace
from typing import Any

from ems_core.base.errors import InputError
from ems_core.files.tables.headings import Field

TABLES = {"machines": "zones", "bases": "stations", "engineers": "fleet", "warehouses": "hospitals"}
_COLUMNS = {"failures": "demand", "base": "station", "machine": "zone"}
NETWORK_KEYS = {
    "demand.failures_per_hour": "demand.calls_per_hour",
    "work.repair_time": "work.on_scene",
    "fleet.engineers": "fleet.units",
}

NOUNS = {
    "zones": "machine asset equipment serial device installation",
    "stations": "base depot office branch servicecentre servicecenter",
    "fleet": "engineer technician tech mechanic employee fieldengineer serviceengineer",
    "hospitals": "warehouse store stockpoint stockroom",
}


def _each(role: str, endings: str) -> str:
    return " ".join(noun + end for noun in NOUNS[role].split() for end in endings.split("|"))


def _ids(role: str) -> tuple[str, ...]:
    numbered = _each(role, "id"), "id", _each(role, "code|number|no|nr|num|tag")
    return (*numbered, _each(role, "|s"))


_STAFF = _each("fleet", "s")
_COUNT = (f"{_STAFF} staff headcount " + " ".join(f"numberof{n} noof{n}" for n in _STAFF.split()),)
_AT_MACHINE = (f"atmachine {_each('zones', 'id')} machine",)
_PERIODS = ("", "peryear", "permonth", "perweek", "perday", "perhour", "year", "yr", "peryr")
_FAILURES = " ".join(
    noun + period for noun in ("failures", "failurerate", "breakdowns") for period in _PERIODS
)
_MTBF = " ".join(
    name + unit
    for name in ("mtbf", "mttf", "meantimebetweenfailures")
    for unit in ("", "hours", "days", "weeks", "months", "years")
)
# Only with a unit, since a bare "SLA" is as often in hours, or a name such as "Gold".
_PROMISED = " ".join(
    name + unit
    for name in ("sla", "responsetime")
    for unit in ("h", "hrs", "hours", "min", "minutes")
)
# By table and field, from the surest to the least sure. They go before the usual headings.
_HEADINGS: dict[tuple[str, str], tuple[str, ...]] = {
    **{(role, "id"): _ids(role) for role in NOUNS},
    **{(role, "name"): (_each(role, "name"), "name", _each(role, "")) for role in NOUNS},
    ("zones", "demand"): (_FAILURES, _MTBF),
    ("zones", "target_minutes"): ("target", _PROMISED),
    ("stations", "units"): _COUNT,
    ("stations", "zone"): _AT_MACHINE,
    ("stations", "turnout_minutes"): ("preparation preparationtime",),
    ("hospitals", "zone"): _AT_MACHINE,
    ("hospitals", "parts"): ("parts spareparts spares stock stocklevel instock onhand inventory",),
    ("fleet", "id"): (*_ids("fleet"), _each("fleet", "name")),
    ("fleet", "units"): _COUNT,
    ("fleet", "station"): (_each("stations", "id"), f"homebase homedepot {_each('stations', '')}"),
    ("fleet", "type"): (_each("fleet", "type"), "type", "skill trade discipline"),
    ("calls", "on_scene_minutes"): ("repairtime repairduration timeonsite",),
    ("calls", "call_type"): ("failuretype typeoffailure faulttype",),
    ("calls", "zone"): _ids("zones")[::2] + _ids("zones")[3:],
    ("travel_times", "origin"): ("from origin", _each("stations", "|id|name")),
    ("travel_times", "destination"): ("to destination", _each("zones", "|id|name|number|no")),
}
_WORDS = {"demand": {"failures", "failure", "breakdowns", "mtbf"}, "parts": {"stock", "spares"}}


def for_network(item: Field, role: str) -> Field:
    first = tuple(frozenset(tier.split()) for tier in _HEADINGS.get((role, item.name), ()))
    return replace(
        item, tiers=first + item.tiers, words=item.words.union(_WORDS.get(item.name, ()))
    )


def usual_keys(flat: dict[str, Any]) -> dict[str, Any]:
    """Dotted keys under their usual names."""
    spelt: dict[str, str] = {}
    for key in flat:
        if (other := spelt.setdefault(_usual(key), key)) != key:
            raise InputError(f'"{other}" and "{key}" mean the same. Give only one.')
    return {usual: flat[key] for usual, key in spelt.items()}


def _usual(key: str) -> str:
    parts = key.split(".")
    if parts[0] in ("files", "columns", "reading") and len(parts) > 1:
        parts[1] = TABLES.get(parts[1], parts[1])
        if parts[0] == "columns":
            parts[2:] = [_COLUMNS.get(name, name) for name in parts[2:]]
    elif key == "work.repair_time":
        return "work.on_scene.mean"
    start = ".".join(parts[:2])
    return ".".join([NETWORK_KEYS.get(start, start), *parts[2:]])


def implied_service(flat: dict[str, Any]) -> dict[str, Any]:
    """Only a service network has machines, engineers or warehouses. An ambulance has a base."""
    named = any(f"files.{table}" in flat for table in TABLES if table != "bases")
    return {"service": "maintenance"} if named else {}
