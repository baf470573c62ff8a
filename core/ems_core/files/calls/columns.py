"""Which columns of a call list hold its time, its place and its durations."""

import numpy as np

from ems_core.base.vocabulary import say
from ems_core.files.tables.columns import Columns, ask_for, recognise, unused
from ems_core.files.tables.headings import Field, fields_of
from ems_core.files.tables.moments.column import DAY, is_time_of_day, times_of_day
from ems_core.files.tables.moments.spelling import Form, Parts, parts_of
from ems_core.files.tables.table import Table
from ems_core.files.tables.values import flag

DURATIONS = ("on_scene_minutes", "handover_minutes", "response_minutes")


def call_columns(table: Table) -> Columns:
    def could_hold(item: Field, column: int) -> bool:
        if item.name == "transported":  # "Transport" may as well head a time
            cells = table.sample.column(column)
            return any(flag(cell) is not None for cell in cells) or not any(cells)
        if item.name not in ("time", "date", *DURATIONS):
            return True
        forms = sample_parts(table, column)["form"]
        if item.name in DURATIONS:
            numbers = sample_parts(table, column)["seconds"][forms == Form.NUMBER]
            stamps = (forms >= Form.DATE).any() or (len(numbers) and numbers.min() > 25_000)
            digits = any(map(str.isdigit, "".join(table.sample.column(column))))
            return not stamps and (digits or not len(forms))
        return bool((forms >= Form.NUMBER).any()) or not table.sample.rows

    columns = recognise(table, fields_of("calls"), could_hold=could_hold)
    found, questions = columns.found, columns.questions
    settle_time(table, columns)
    for name in DURATIONS:
        guessed = name in found and "time" in found and name not in table.spec.columns
        if guessed and _follows_the_call(table, found[name], found["time"]):
            del found[name]
    settle_place(table, columns)
    if not {"zone", "x", "y", "geometry"} & {*found, *questions}:
        reason = say("no heading says where the {calls} were: {a_zone}'s id, or coordinates.")
        questions["zone"] = ask_for(table, "zone", reason)
    return columns


def settle_place(table: Table, columns: Columns) -> None:
    found, questions = columns.found, columns.questions
    for name, other in ("xy", "yx"):
        if other in found and name not in found and name not in questions:
            reason = f'"{table.name(found[other])}" is one coordinate, but the other is missing.'
            questions[name] = ask_for(table, name, reason)
    if "x" in found:
        found.pop("geometry", None)


def sample_parts(table: Table, column: int) -> Parts:
    """Of the first cells that are filled in."""
    parts = parts_of(table.sample.column(column))
    return np.compress(parts["form"] != Form.BLANK, parts)


def settle_time(table: Table, columns: Columns, time: str = "time", of: str = "") -> None:
    """`of` says what it is the time of, if not of a call."""
    found, questions = columns.found, columns.questions
    if time in questions:
        return
    if time not in found:
        spare = unused(table, columns)
        dated = [c for c in spare if (sample_parts(table, c)["form"] >= Form.DATE).any()]
        if "date" in found:
            found[time] = found.pop("date")
        elif len(dated) == 1 and time not in table.spec.columns:
            found[time] = dated[0]
        else:
            event = of or say("the {call}")
            reason = f"no heading says which column is the time of {event}."
            questions[time] = ask_for(table, time, reason, [*dated, None][0])
        return
    parts = sample_parts(table, found[time])
    if 2 * is_time_of_day(parts).sum() < len(parts):  # it has dates of its own
        found.pop("date", None)
        questions.pop("date", None)


def _follows_the_call(table: Table, column: int, time: int) -> bool:
    """Whether "On scene" holds times of day soon after each call, which are not durations."""
    own, calls = (parts_of(table.sample.column(c)) for c in (column, time))
    starts = np.where(calls["form"] >= Form.DATE, calls["seconds"], times_of_day(calls))
    gaps = (own["seconds"] - starts)[own["form"] == Form.CLOCK]
    gaps = gaps[np.isfinite(gaps)]
    return bool(len(gaps) and ((gaps + 60) % DAY < 2 * 3600).mean() > 0.8)
