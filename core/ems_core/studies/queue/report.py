"""The workloads and response times that a queueing model gives."""

from typing import Any

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.words import show
from ems_core.queueing.build import averaging_notes, units_of_type
from ems_core.queueing.erlang import erlang_b, erlang_c
from ems_core.queueing.system import Evaluation, System
from ems_core.queueing.today import Headline, Workload
from ems_core.results.parts import Chart, Figure, Layer, Series, Table
from ems_core.results.result import Result
from ems_core.results.tabulate import column, table_of
from ems_core.scenario import Scenario
from ems_core.studies.queue.parameters import METHODS, QueueParameters
from ems_core.studies.study import provenance
from ems_core.travel.legs import estimate_notes


def result_of(scenario: Scenario, parameters: QueueParameters, workload: Workload) -> Result:
    method, spells, system, plan, found = workload
    headline, busy = workload.headline, workload.busy_by_station
    return Result(
        study="queue",
        title="Workload and response, by formula",
        summary=_summary(scenario, headline, busy),
        data={"method": method, **_data(scenario, found, headline, plan, busy)},
        provenance=provenance(scenario, parameters),
        figures=_figures(headline),
        tables=(_stations(scenario, parameters, plan, busy), _zones(scenario, system, found)),
        charts=(_chart(scenario, plan, busy),),
        zones=tuple(zone.id for zone in scenario.zones),
        layers=_layers(found),
        notes=(*_notes(scenario, parameters, method, spells), *estimate_notes(scenario)),
    )


def _data(
    scenario: Scenario, found: Evaluation, headline: Headline, plan: Ints, busy: Floats
) -> dict[str, Any]:
    staffed = {scenario.stations[row].id: row for row in np.flatnonzero(plan)}
    units = int(plan.sum())
    load = found.at_work / max(1 - headline.lost_share, 1e-12)
    zones = zip(scenario.zones, _finite(found.response), strict=True)
    return {
        **headline._asdict(),
        "covered_share": 1 - headline.late_share,
        "satisfied_share": 1 - headline.lost_share,
        "busy": {name: float(busy[row]) for name, row in staffed.items()},
        "allocation": {name: int(plan[row]) for name, row in staffed.items()},
        "response_minutes": {zone.id: minutes for zone, minutes in zones},
        "offered_load": load,
        "erlang_b": erlang_b(units, load),
        "erlang_c": erlang_c(units, load),
    }


def _summary(scenario: Scenario, headline: Headline, busy: Floats) -> str:
    return (
        f"Units are busy an estimated {show(headline.busy_fraction, 'share')} of the time, most "
        f"at {scenario.stations[int(busy.argmax())].label} ({show(float(busy.max()), 'share')}), "
        f"and {show(headline.late_share, 'share')} of calls are reached late."
    )


def _figures(headline: Headline) -> tuple[Figure, ...]:
    return (
        Figure(
            key="busy_fraction",
            label="Units busy",
            heading="Time busy",
            value=headline.busy_fraction,
            format="share",
        ),
        Figure(
            key="mean_response_minutes",
            label="Mean response",
            value=headline.mean_response_minutes,
            format="minutes",
        ),
        Figure(
            key="covered_share",
            label="Reached within target",
            value=1 - headline.late_share,
            format="share",
        ),
        Figure(
            key="satisfied_share",
            label="Answered by own units",
            value=1 - headline.lost_share,
            format="share",
        ),
        Figure(
            key="lost_share", label="Left without a unit", value=headline.lost_share, format="share"
        ),
    )


def _stations(scenario: Scenario, parameters: QueueParameters, plan: Ints, busy: Floats) -> Table:
    names: list[list[str]] = [[] for _ in plan]
    for unit in np.flatnonzero(units_of_type(scenario, parameters.unit_type)):
        names[scenario.homes[unit]].append(scenario.fleet[unit].id)
    columns = (
        column("station", "Station"),
        column("busy_fraction", "Each unit busy", "share"),
        column("units_on_duty", "On duty", "count"),
        column("unit_ids", "Units"),
    )
    rows = (
        (scenario.stations[row].label, float(busy[row]), int(plan[row]), ", ".join(names[row]))
        for row in _busiest_first(plan, busy)
    )
    return table_of("by_station", "Workload by station", columns, rows)


def _zones(scenario: Scenario, system: System, found: Evaluation) -> Table:
    columns = (
        column("zone", "Zone"),
        column("call_share", "Share of calls", "share"),
        column("mean_response_minutes", "Mean response", "minutes"),
        column("covered_share", "Within target", "share"),
        column("lost_share", "Left without a unit", "share"),
    )
    labels = [zone.label for zone in scenario.zones]
    values = map(_finite, (system.shares, found.response, found.covered, found.lost))
    rows = zip(labels, *values, strict=True)
    return table_of("by_zone", "Zones", columns, rows, detail=True)


def _chart(scenario: Scenario, plan: Ints, busy: Floats) -> Chart:
    rows = _busiest_first(plan, busy)
    return Chart(
        key="busy_by_station",
        title="Workload per unit",
        kind="bar",
        x_label="Station",
        y_label="Share of the time busy",
        y_format="share",
        categories=tuple(scenario.stations[row].label for row in rows),
        series=(Series(label="Busy", x=tuple(range(len(rows))), y=tuple(busy[rows].tolist())),),
    )


def _layers(found: Evaluation) -> tuple[Layer, ...]:
    late = Layer(
        key="late_share",
        title="Calls reached late, estimated",
        heading="Late, estimated",
        format="share",
        values=_finite(1 - found.covered),
    )
    lost = Layer(
        key="lost_share", title="Left without a unit", format="share", values=_finite(found.lost)
    )
    mean = Layer(
        key="mean_response_minutes",
        title="Mean response, estimated",
        format="minutes",
        values=_finite(found.response),
    )
    return (mean, late, lost) if found.lost.max() > 1e-6 else (mean, late)


def _notes(scenario: Scenario, parameters: QueueParameters, method: str, spells: int) -> list[str]:
    notes = [
        f"Method: {METHODS[method]}. These are estimates, with every unit answering from its "
        "own station. Simulate a plan before you rely on it.",
        *averaging_notes(scenario, unit_type=parameters.unit_type, week=spells == 1),
    ]
    if spells > 1:
        notes.append(f"The week was worked out as {spells} spells of like demand and staffing.")
    if method == "closed-form":
        notes.append("The closed form has no queue: a call that finds no unit is lost.")
    if method.startswith("dm-"):
        notes.append(
            "This method misses late calls, as neighbouring units are busy together more often "
            "than it supposes. The recommended method comes closer."
        )
    if scenario.settings.response.when_all_busy == "mutual-aid":
        notes.append("Calls left to mutual aid count as late, and not in the response times.")
    return notes


def _busiest_first(plan: Ints, busy: Floats) -> list[int]:
    return [row for row in np.argsort(-busy, kind="stable").tolist() if plan[row]]


def _finite(values: Floats) -> tuple[float | None, ...]:
    return tuple(value if value < np.inf else None for value in values.tolist())
