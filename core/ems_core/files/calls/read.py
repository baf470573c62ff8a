"""A recorded list of calls, one row a call, for a simulation to replay."""

import re
from datetime import date, datetime, timedelta

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.base.words import counted, listed
from ems_core.files.calls.columns import DURATIONS, call_columns
from ems_core.files.calls.places import zones_of
from ems_core.files.calls.times import call_moments, first_rows
from ems_core.files.places.read import columns_note
from ems_core.files.tables.cells import is_missing, unit_in
from ems_core.files.tables.columns import open_table
from ems_core.files.tables.long_table import Convert, Labels, LongTable, fingerprints
from ems_core.files.tables.moments.column import DAY
from ems_core.files.tables.moments.spelling import parts_of
from ems_core.files.tables.spec import FileSpec
from ems_core.files.tables.values import flag
from ems_core.scenario import RecordedCalls, Scenario
from ems_core.scenario.needs import type_key
from ems_core.scenario.recorded import NO_TRANSPORT, UNTIMED_TRANSPORT

_ANY_MONDAY = date(2001, 1, 1)  # for times without dates
_FIRST_MONDAY = 4 * DAY  # of 1970
_PRIORITY = re.compile(r"(?i)(?:p|prio|priority|c|cat|category|code)? ?0*(\d{1,2})")
_MOST_UNITS = 100
_LONGEST_MINUTES = 7 * 24 * 60
# A median above these, under a heading without a unit, is more likely to be in seconds.
_USUAL_MINUTES = dict(zip(DURATIONS, (240, 180, 60), strict=True))


def read_calls(
    spec: FileSpec, scenario: Scenario, notes: list[str], progress: Progress
) -> RecordedCalls:
    """Rows that cannot be replayed are set aside, and counted by reason in `notes`."""
    table = open_table(spec, progress)
    calls = LongTable(table, call_columns(table).settled())
    labels = {name: Labels() for name in ("zone", "priority", "call_type", "transported")}
    converters: dict[str, Convert] = {"time": parts_of, "date": parts_of, "id": fingerprints}
    converters |= {name: calls.numbers(name) for name in ("x", "y", "units")}
    converters |= {name: calls.numbers(name, timed=True) for name in DURATIONS}
    calls.read(
        {**converters, **labels, "geometry": calls.points("geometry")}, progress.part(0, 0.9)
    )
    notes += [columns_note(calls), *table.notes()]
    moments, aside = call_moments(calls, notes)
    progress.check()
    zones, lost = zones_of(calls, labels["zone"].names, scenario, notes)
    progress.check()
    kept = _kept(calls, aside | lost, moments.seconds, notes)
    order = np.flatnonzero(kept)[np.argsort(moments.seconds[kept], kind="stable")]
    monday, minutes = _from_monday(moments.seconds[order], moments.dated)
    notes.append(f"{table.label}: {_extent(monday, minutes, moments.dated)}")
    used, places = np.unique(zones[order], return_inverse=True)
    kind_names, kinds = _kinds(calls, labels, order, scenario, notes)
    measured = {name: _measure(calls, name, kept, notes) for name in ("units", *DURATIONS)}
    handover = _handover(calls, labels["transported"], measured["handover_minutes"], notes)
    if not scenario.hospitals and (handover[order] >= 0).any():
        notes.append(
            say(
                "{label}: there are no {hospitals}, so no transport will be replayed.",
                label=table.label,
            )
        )
    return RecordedCalls(
        monday=monday,
        zone_ids=tuple(scenario.zones[zone].id for zone in used),
        kind_names=kind_names,
        minutes=minutes,
        zones=places.astype(np.int64),
        kinds=kinds,
        units=np.nan_to_num(measured["units"][order]).astype(np.int64),
        on_scene=measured["on_scene_minutes"][order],
        handover=handover[order],
        response=measured["response_minutes"][order],
    )


def _kept(calls: LongTable, aside: dict[str, Flags], seconds: Floats, notes: list[str]) -> Flags:
    kept, reasons = np.ones(len(seconds), bool), []

    def set_aside(reason: str, rows: Flags) -> None:
        if (rows := rows & kept).any():
            reasons.append(f"{rows.sum():,} {reason} ({calls.rows_named(rows)})")
            kept[rows] = False

    for reason, rows in aside.items():
        set_aside(reason, rows)
    if not kept.any():
        raise InputError(
            say(
                "{label} has no {call} that can be replayed: {reasons}. Check the columns, and "
                "that the file is of this region.",
                label=calls.table.label,
                reasons="; ".join(reasons),
            )
        )
    if "id" in calls:
        repeats = first_rows(calls.values["id"] * kept, seconds) != np.arange(len(kept))
        set_aside(say("repeating {a_call}'s id"), repeats)
    if "units" in calls:
        set_aside(say("needing no {unit}"), calls.values["units"] == 0)
    if reasons:
        share = f"{(~kept).sum():,} of {counted(len(kept), 'row')}"
        notes.append(f"{calls.table.label}: set aside {share}: {'; '.join(reasons)}.")
    if not kept.any():
        raise calls.error(
            0, "units", say("{units} are needed, as in every row. Choose another column.")
        )
    return kept


def _from_monday(seconds: Floats, dated: bool) -> tuple[date, Floats]:
    origin = _FIRST_MONDAY if dated else 0.0
    start = seconds[0] - (seconds[0] - origin) % (7 * DAY)
    monday = date(1970, 1, 1) + timedelta(days=round(start / DAY)) if dated else _ANY_MONDAY
    return monday, np.maximum(seconds - round(start), 0) / 60


def _extent(monday: date, minutes: Floats, dated: bool) -> str:
    hours = float(np.ptp(minutes)) / 60
    span = f"over {hours / 24:,.1f} days"
    if dated:
        start = datetime.combine(monday, datetime.min.time())
        first, last = (start + timedelta(seconds=round(60 * minutes[at])) for at in (0, -1))
        span = f"from {first:%a %d %b %Y %H:%M} to {last:%a %d %b %Y %H:%M}"
    rate = f", or {len(minutes) / hours:,.2f} an hour" if hours >= 1 else ""
    return say("{count:calls} to replay, {span}{rate}.", count=len(minutes), span=span, rate=rate)


def _kinds(
    calls: LongTable, labels: dict[str, Labels], order: Ints, scenario: Scenario, notes: list[str]
) -> tuple[tuple[str, ...], Ints]:
    """Each call's type if the scenario has it, else its priority, else whatever was recorded."""
    types = scenario.settings.demand.call_types
    known = {str(kind.priority): str(kind.priority) for kind in types}
    known |= {type_key(kind.name): kind.name for kind in types}
    places: dict[str, int] = {"": 0}
    recorded, matched = np.zeros(len(order), np.int64), np.zeros(len(order), np.int64)
    for column in (name for name in ("priority", "call_type") if name in calls):
        names = [_kind_name(text, known) for text in labels[column].names]
        codes = calls.values[column][order]
        own = np.array([places.setdefault(name, len(places)) for name in names])[codes]
        fits = np.array([type_key(name) in known for name in names])[codes]
        if column == "call_type":  # a type's code such as 2 is not a priority
            numbered = np.array([name.isdigit() for name in names])[codes]
            fits &= ~numbered | (recorded == 0)
        recorded, matched = np.where(recorded > 0, recorded, own), np.where(fits, own, matched)
    used, kinds = np.unique(np.r_[0, np.where(matched > 0, matched, recorded)], return_inverse=True)
    spelt = list(places)
    kind_names = tuple(spelt[place] for place in used[1:])
    if unknown := listed([f'"{name:.40}"' for name in kind_names if type_key(name) not in known]):
        effect = (
            "Add them before a replay, or leave out that column."
            if types
            else say("Until it has {call} types, a replay treats all {calls} alike.")
        )
        lack = say("the scenario has no {call} type or priority {unknown}.", unknown=unknown)
        notes.append(f"{calls.table.label}: {lack} {effect}")
    return kind_names, kinds[1:].astype(np.int64) - 1


def _kind_name(text: str, known: dict[str, str]) -> str:
    if is_missing(text):
        return ""
    priority = _PRIORITY.fullmatch(text)
    return known.get(type_key(text)) or (priority[1] if priority else text)


def _measure(calls: LongTable, name: str, kept: Flags, notes: list[str]) -> Floats:
    """An optional column of numbers. A value that cannot be right counts as not recorded."""
    values: Floats = calls.values.get(name, np.full(len(kept), np.nan))
    given = kept & ~np.isnan(values)
    wrong = (values < 0) | (values > (_MOST_UNITS if name == "units" else _LONGEST_MINUTES))
    wanted = "a time, such as 4.5 or 4:30"
    if name == "units":
        wrong |= values != np.round(values)
        wanted = say("a number of {units} to {most}", most=_MOST_UNITS)
    wrong &= given
    if 2 * wrong.sum() > given.sum():
        reason = f"is not {wanted}. Correct the column, or choose another."
        raise calls.error(int(wrong.argmax()), name, reason)
    usual, sound = _USUAL_MINUTES.get(name, np.inf), given & ~wrong
    if sound.any() and np.median(values[sound]) > usual and not unit_in(calls.heading(name)):
        reason = (
            'is very long if read in minutes. Add "(seconds)" or "(minutes)" to the heading; '
            "in a spreadsheet, type a minute and a half as 0:01:30."
        )
        raise calls.error(int((sound & (values > usual)).argmax()), name, reason)
    _note_unusable(calls, name, wrong, notes)
    return np.where(wrong, np.nan, values)


def _note_unusable(calls: LongTable, name: str, wrong: Flags, notes: list[str]) -> None:
    if wrong.any():
        notes.append(
            f'{calls.table.label}: "{calls.heading(name)}" counts as not recorded in '
            f"{counted(int(wrong.sum()), 'row')} where it is unusable ({calls.rows_named(wrong)})."
        )


def _handover(calls: LongTable, words: Labels, minutes: Floats, notes: list[str]) -> Floats:
    label = calls.table.label
    if "transported" not in calls:
        if "handover_minutes" not in calls:
            return minutes
        notes.append(
            say(
                "{label}: {calls} without a handover time were read as not transported.",
                label=label,
            )
        )
        blank = np.isnan(calls.values["handover_minutes"]) | (minutes == 0)
        return np.where(blank, NO_TRANSPORT, np.nan_to_num(minutes, nan=UNTIMED_TRANSPORT))
    codes, answers = calls.values["transported"], [flag(name) for name in words.names]
    yes, no = (np.array([answer is said for answer in answers])[codes] for said in (True, False))
    blank = np.array([is_missing(name) for name in words.names])[codes]
    unclear = ~(yes | no | blank)
    if unclear.sum() > (yes | no).sum():
        raise calls.error(int(unclear.argmax()), "transported", "is not clear. Write yes or no.")
    _note_unusable(calls, "transported", unclear, notes)
    if yes.any() and not no.any():  # a column of ticks
        no = blank
    return np.select([no, yes & np.isnan(minutes)], [NO_TRANSPORT, UNTIMED_TRANSPORT], minutes)
