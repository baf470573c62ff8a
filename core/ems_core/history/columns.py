"""Which columns of call records hold what."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.paths import user_path
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import EMERGENCY_WORDS, say
from ems_core.files.calls.columns import sample_parts, settle_place, settle_time
from ems_core.files.tables.columns import Columns, open_table, recognise
from ems_core.files.tables.headings import STATION, UNIT, Field, fields_of, known_as
from ems_core.files.tables.moments.spelling import Form, parts_of
from ems_core.files.tables.spec import FileSpec, Reading
from ems_core.files.tables.table import Table
from ems_core.files.tables.where import column_among
from ems_core.history.choices import RecordChoices

TIMES: tuple[str, ...] = ("received", "entered", "dispatched", "en_route", "on_scene")
TIMES += ("left_scene", "at_hospital", "available")
LABELS = ("unit", "unit_type", "station", "priority", "call_type")
_CALLS = {item.name: item for item in fields_of("calls")}
_UNITS = f"{UNIT} resource responder"
_NUMBERED = "- id number no nr"
_DAY = 86_400


def _joined(*parts: str) -> str:
    """Every heading made of a word from each part. "-" stands for none."""
    made = [""]
    for part in parts:
        made = [start + word.strip("-") for start in made for word in part.split()]
    return " ".join(made)


def _moment(name: str, label: str, *tiers: str, words: str = "") -> Field:
    before = "- time datetime date dt ts"
    who = "- unit first firstunit vehicle resource incident call ems"
    after = "- time datetime dttm dtm dt ts timestamp at date dateandtime timeutc utc timelocal"
    return known_as(name, label, *(_joined(before, who, t, after) for t in tiers), words=words)


def _also(item: Field, *tiers: str) -> Field:
    return replace(item, tiers=(*item.tiers, *known_as("", "", *tiers).tiers))


FIELDS = (
    replace(
        _also(
            _CALLS["time"],
            _joined(
                "- call incident",
                "creation created create opened origin pickup",
                "- time date datetime dttm",
            ),
            "alarm melding meldtijd tijdmelding notruf eingang",
        ),
        name="received",
        label="{Call received|Failure reported}",
    ),
    _CALLS["date"],
    _moment("entered", "{Call} entered", "entry entered queued inqueue"),
    _moment(
        "dispatched",
        "{Unit} dispatched",
        "dispatch dispatched assigned assignment allocated mobilised mobilized alarmering "
        "gealarmeerd alarmierung",
        "notified alerted paged toned disp alarm",
        words="dispatched dispatch mobilised",
    ),
    _moment(
        "on_scene",
        "{On_scene}",
        "onscene atscene arrivedonscene arrivedatscene arrivalonscene scenearrival arrivescene "
        "terplaatse eintreffen",
        "arrival arrived arrive arriving scene onsite onlocation aankomst",
    ),
    _moment(
        "en_route",
        "{Unit} en route",
        "enroute responding mobile uitruk uitgerukt vertrek ausgeruckt",
        "response responded turnout activation",
        words="enroute",
    ),
    _moment(
        "left_scene",
        "Left {scene|site}",
        "leftscene leavescene departscene departedscene scenedeparture",
        "transport transporting tohospital enroutetohospital depart departed",
    ),
    _moment(
        "at_hospital",
        "At {hospital}",
        "athospital arrivedathospital arrivedhospital hospitalarrival arrivehospital",
        "hospital hosp atdestination destination arrivedatdestination",
    ),
    _moment(
        "available",
        "Available again",
        "available inservice backinservice vrij einsatzbereit",
        "clear cleared lastunitcleared",
        "close closed complete completed end finished left",
        words="available cleared",
    ),
    _CALLS["response_minutes"],
    replace(
        _also(
            _CALLS["id"],
            "incident call event incnum incno runnumber masterincidentnumber",
            _joined("workorder ticket", _NUMBERED),
        ),
        name="incident",
        label="{Incident} number",
    ),
    known_as(
        "unit",
        "{Unit}",
        _joined(_UNITS, "id"),
        f"callsign {_joined(_UNITS, '- callsign name code number no')}",
        _joined("engineer technician", "- id name"),
    ),
    known_as("unit_type", "{Unit} type", _joined(_UNITS, "type class category")),
    known_as(
        "station",
        "The {unit}'s {station}",
        _joined("home unit from deployedfrom responding", "station base", "- id name code"),
        _joined(STATION, "- id number no code name"),
    ),
    replace(_CALLS["priority"], tiers=(frozenset({"finalpriority"}), *_CALLS["priority"].tiers)),
    _also(_CALLS["call_type"], "problem nature natureofcall finalcalltype incidentgroup"),
    _CALLS["units"],
    _also(_CALLS["zone"], _joined("machine asset", _NUMBERED)),
    *(_CALLS[name] for name in ("x", "y", "geometry")),
)
LABEL_OF = {item.name: EMERGENCY_WORDS(item.label) for item in FIELDS}


def label_of(name: str) -> str:
    """A field's label in the service's words."""
    return say(next(item.label for item in FIELDS if item.name == name))


def reading_of(choices: RecordChoices) -> Reading:
    keys = {"sheet", "date_order", "time_zone", "encoding"}
    return Reading.parse(choices.model_dump(include=keys))


def open_records(choices: RecordChoices, progress: Progress) -> Table:
    if not choices.file:
        raise InputError(say("Choose the file with the {call} records."))
    for name in choices.columns.keys() - LABEL_OF.keys():
        hint = did_you_mean(name, LABEL_OF) or f" Choose from {', '.join(LABEL_OF)}."
        raise InputError(f'"{name}" is not something that a column can hold.{hint}')
    path = user_path(choices.file)
    return open_table(FileSpec(path, "calls", reading_of(choices), choices.columns), progress)


def record_columns(table: Table) -> Columns:
    def could_hold(item: Field, column: int) -> bool:
        if item.name not in (*TIMES, "date", "response_minutes"):
            return True
        parts = sample_parts(table, column)
        parts = parts[parts["form"] >= Form.NUMBER]
        if item.name in ("received", "date"):
            return bool(len(parts)) or not table.sample.rows
        if not len(parts):  # it may be filled further down
            return not len(sample_parts(table, column)) and item.name != "response_minutes"
        short = (parts["form"] < Form.DATE) & (parts["seconds"] < 3600) & (parts["seconds"] > 0)
        # "Response time" is a duration, or the time at which the unit set out.
        if item.name == "response_minutes":
            return bool(short.mean() > 0.5)
        if item.name == "en_route" and "respon" in table.headings[column].casefold():
            return bool(short.mean() <= 0.5 and np.isfinite(parts["seconds"]).any())
        return bool(np.isfinite(parts["seconds"]).any())

    columns = recognise(table, FIELDS, could_hold=could_hold)
    found = columns.found
    if (
        "received" not in {*found, *columns.questions, *table.spec.columns}
        and "dispatched" in found
    ):
        found["received"] = found.get("entered", found["dispatched"])
    settle_time(table, columns, "received")
    settle_place(table, columns)
    _settle_departure(table, found)
    if "on_scene" in found and "response_minutes" not in table.spec.columns:
        found.pop("response_minutes", None)
        columns.questions.pop("response_minutes", None)
    return columns


def _settle_departure(table: Table, found: dict[str, int]) -> None:
    """A bare "Departed" is from the scene, unless it comes before the arrival there."""
    chosen = {"left_scene", "en_route"} & table.spec.columns.keys()
    if chosen or "en_route" in found or not {"left_scene", "on_scene"} <= found.keys():
        return
    if "depart" not in (heading := table.headings[found["left_scene"]].casefold()):
        return
    left, arrived = (parts_of(table.sample.column(found[n])) for n in ("left_scene", "on_scene"))
    gaps = (arrived["seconds"] - left["seconds"]) % _DAY
    gaps = gaps[np.isfinite(gaps)]
    if "scene" not in heading and 2 * ((gaps > 0) & (gaps < _DAY / 2)).sum() > len(gaps):
        found["en_route"] = found.pop("left_scene")


def column_named(table: Table, name: str, found: dict[str, int]) -> int:
    """A column by its heading, or else by what it holds, as in "priority"."""
    names = [table.name(column) for column in range(table.width)]
    try:
        return column_among(names, name, table.label, _loosely)
    except InputError:
        if name in found:
            return found[name]
        raise


def _loosely(heading: str) -> str:
    return " ".join(heading.casefold().replace("_", " ").split())


@contextmanager
def own_remedies() -> Iterator[None]:
    """The shared readers point to a settings file, which call records do not have."""
    try:
        yield
    except InputError as error:
        raise InputError(reworded(str(error))) from None


def reworded(message: str) -> str:
    def setting(found: re.Match[str]) -> str:
        if found[1] not in RecordChoices.model_fields:
            return ". Correct that in the file, or save it as xlsx."
        flag, values = found[1].replace("_", "-"), found[2].replace('"', "")
        return f" in the settings, or with --{flag} {values}."

    message = re.sub(r":? (\w+) = (.*?) under \[reading\.calls\]\.", setting, message)
    column = r': (\w+) = (".*?") under \[columns\.calls\]'
    message = re.sub(column, r" under Columns, or with --columns \1=\2", message)
    return message.replace("[columns.calls] gives", "was chosen")
