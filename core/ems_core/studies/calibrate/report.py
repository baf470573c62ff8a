"""The fitted settings in words and figures, and beside the scenario's."""

from operator import attrgetter

import numpy as np

from ems_core.base.words import Format, counted, show
from ems_core.history.calibrate.fit import Calibration
from ems_core.history.calibrate.fleet import Basis, Home
from ems_core.history.calibrate.response import Turnout
from ems_core.results.parts import Cell, Figure, Table
from ems_core.results.tabulate import column, table_of
from ems_core.scenario import Duration, Scenario
from ems_core.scenario.durations import NEEDS
from ems_core.studies.calibrate.pictures import DURATIONS
from ems_core.studies.shared.evidence import number
from ems_core.studies.shared.period import period_words

_BASES: dict[Basis, str] = {
    "fleet": "The scenario's fleet",
    "column": "Named in the records",
    "number": "Number in its call sign",
    "calls": "Nearest to its calls",
}
# The key and label of the mean, by setting.
_MEANS = {
    "response.delay": ("mean_pre_travel_minutes", "Mean pre-travel time"),
    "work.on_scene": ("mean_on_scene_minutes", "Mean time on scene"),
    "work.handover": ("mean_handover_minutes", "Mean handover at hospital"),
}


def summary_of(after: Scenario, found: Calibration, warnings: list[str]) -> str:
    period = period_words(found.cover.first, found.cover.last)
    rate = show(after.settings.demand.calls_per_hour, "number")
    summary = f"The records hold {counted(len(found.log), 'call')} {period}, or {rate} an hour."
    if warnings:
        summary += f" Mind the {counted(len(warnings), 'warning')} in the notes."
    return f"{summary} A back-test shows how far the fitted model can be trusted."


def figures_of(after: Scenario, found: Calibration) -> tuple[Figure, ...]:
    rate = after.settings.demand.calls_per_hour
    half = 1.96 * rate / np.sqrt(len(found.log))
    interval = (rate - half, rate + half)
    figures = [Figure(key="calls_per_hour", label="Calls per hour", value=rate, interval=interval)]
    for setting, fit in found.changes.durations.items():
        (key, label), mean = _MEANS[setting], fit.duration.mean_minutes
        if setting == "response.delay":
            mean += after.settings.response.pre_travel_minutes
        half = 1.96 * fit.minutes.std() / np.sqrt(len(fit.minutes))
        interval = (max(mean - half, 0), mean + half)
        figures.append(
            Figure(key=key, label=label, value=mean, format="minutes", interval=interval)
        )
    if found.turnout and len(figures) < 4:
        usual = float(np.median(found.turnout.minutes))
        figures.append(
            Figure(
                key="usual_turnout_minutes", label="Usual turnout", value=usual, format="minutes"
            )
        )
    return tuple(figures)


def tables_of(before: Scenario, after: Scenario, found: Calibration) -> tuple[Table, ...]:
    tables = [_settings(before, after, found)]
    if "demand.call_types" in found.changes.settings:
        tables.append(_types(after))
    if found.fleet and found.fleet.homes:
        tables.append(_fleet(after, found.fleet.homes))
    if found.turnout:
        tables.append(_turnout(after, found.turnout))
    return tuple(tables)


def _fleet(after: Scenario, homes: list[Home]) -> Table:
    columns = [
        column("unit", "Unit"),
        column("station", "Station"),
        column("found_by", "Found by"),
        column("shift", "On duty"),
        column("calls", "Calls", "count"),
    ]
    rows: list[tuple[Cell, ...]] = []
    for home in homes:
        unit, station = home.unit, after.stations[home.station].label
        rows.append((unit.id, station, _BASES[home.basis], unit.shift or "Always", home.calls))
    return table_of("fleet", "Fleet", columns, rows, detail=True)


def _turnout(after: Scenario, turnout: Turnout) -> Table:
    columns = [
        column("station", "Station"),
        column("turnouts", "Turnouts", "count"),
        column("recorded_turnout_minutes", "Recorded median", "minutes"),
        column("turnout_minutes", "Fitted", "minutes"),
    ]
    each = zip(after.stations, turnout.jobs, turnout.recorded, strict=True)
    rows = [(s.label, int(jobs), number(own), s.turnout_minutes) for s, jobs, own in each]
    return table_of("turnout_by_station", "Turnout by station", columns, rows, detail=True)


def _settings(before: Scenario, after: Scenario, found: Calibration) -> Table:
    changes, calls = found.changes, counted(len(found.log), "call")
    rows: list[tuple[Cell, ...]] = []
    plain: tuple[tuple[str, str, Format], ...] = (
        ("demand.calls_per_hour", "Calls per hour", "number"),
        ("work.transport_share", "Taken to hospital", "share"),
        ("response.pre_travel_minutes", "Fixed pre-travel time", "minutes"),
    )
    for key, label, form in plain:
        if key in changes.settings:
            values = (show(attrgetter(key)(one.settings), form) for one in (before, after))
            rows.append((label, *values, calls))
    for key, fit in changes.durations.items():
        values = (_duration(attrgetter(key)(one.settings)) for one in (before, after))
        rows.append((DURATIONS[key], *values, counted(len(fit.minutes), "call")))
    if found.drives and found.drives.fitted:
        rides = counted(len(found.drives.km), "ride")
        rows.append(("Driving", _driving(before), _driving(after), rides))
    if changes.fleet:
        rows.append(("Units", str(len(before.fleet)), str(len(after.fleet)), calls))
    columns = [
        column("setting", "Setting"),
        column("today", "Now"),
        column("fitted", "Fitted"),
        column("fitted_from", "From"),
    ]
    return table_of("fitted_settings", "Settings", columns, rows)


def _types(after: Scenario) -> Table:
    work = after.settings.work
    columns = [
        column("call_type", "Call type"),
        column("priority", "Place in the queue", "count"),
        column("call_share", "Share of calls", "share"),
        column("mean_on_scene_minutes", "Mean on scene", "minutes"),
        column("transport_share", "To hospital", "share"),
    ]
    rows: list[tuple[Cell, ...]] = [
        (
            kind.name,
            kind.priority,
            kind.share,
            (kind.on_scene or work.on_scene).mean_minutes,
            work.transport_share if kind.transport_share is None else kind.transport_share,
        )
        for kind in after.settings.demand.call_types
    ]
    return table_of("priorities", "Priorities", columns, rows)


def _duration(duration: Duration | None) -> str:
    if duration is None:
        return "None"
    shape: str = "as recorded" if duration.values else duration.distribution
    if len(names := NEEDS[duration.distribution]) > 1:
        shape += "".join(f", {name} {getattr(duration, name):.3g}" for name in names)
    return f"Mean {show(duration.mean_minutes, 'minutes')} ({shape})"


def _driving(scenario: Scenario) -> str:
    travel = scenario.settings.travel
    if travel.median is None:
        return f"{travel.speed_kmh:g} km/h on the road"
    if travel.median.form != "cruise":
        return "A curve through points"
    return f"Speeding up to {travel.median.cruising_kmh:.0f} km/h, {travel.median.distance}"
