"""The answer of the `check` study."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ems_core.base.vocabulary import say
from ems_core.base.words import Format, counted
from ems_core.checks import Problem
from ems_core.checks.cells import OddTimes
from ems_core.checks.staffed import Coverage, Reach, by_station, coverage_of, share_within
from ems_core.results.parts import Chart, Figure, Layer, Series, Table
from ems_core.results.result import Result
from ems_core.results.tabulate import column, table_of
from ems_core.scenario import Scenario, Station
from ems_core.studies.study import Parameters, provenance
from ems_core.travel.legs import estimate_notes


def result_of(
    scenario: Scenario,
    parameters: Parameters,
    problems: Sequence[Problem],
    reach: Reach | None,
    odd: OddTimes,
) -> Result:
    """Without `reach`, the travel times are unsound and only the problems are given."""
    coverage = coverage_of(scenario, reach) if reach else Coverage()
    data: dict[str, Any] = {
        "stations": len(scenario.stations),
        "zones": len(scenario.zones),
        "hospitals": len(scenario.hospitals),
        "units": len(scenario.fleet),
        "calls_per_hour": scenario.settings.demand.calls_per_hour,
        **coverage._asdict(),
        "implausible_times": odd.total if reach else None,
        "errors": [found.message for found in problems if found.severity == "error"],
        "warnings": [found.message for found in problems if found.severity == "warning"],
        "notes": [*scenario.notes, *(estimate_notes(scenario) if reach else ())],
    }
    tables = []
    if problems:
        tables.append(_problems(problems))
    if odd.total:
        tables.append(_odd_times(odd))
    if reach:
        tables.append(_stations(scenario, reach))
    return Result(
        study="check",
        title="Data check",
        summary=_summary(data),
        data=data,
        provenance=provenance(scenario, parameters),
        figures=_figures(data) if reach else (),
        tables=tuple(tables),
        charts=(_chart(scenario, reach),) if reach else (),
        zones=tuple(zone.id for zone in scenario.zones) if reach else (),
        layers=_layers(reach) if reach else (),
        notes=data["notes"],
    )


def _summary(data: dict[str, Any]) -> str:
    sizes = say(
        "{places:stations}, {areas:zones}, {size:units}",
        places=data["stations"],
        areas=data["zones"],
        size=data["units"],
    )
    errors, warnings = len(data["errors"]), len(data["warnings"])
    if errors:
        return f"{sizes}. {counted(errors, 'error')} must be corrected before any study can run."
    covered = say(
        "With every {station} staffed, {covered:share} of {calls} can be reached within target.",
        covered=data["covered_share"],
    )
    found = f"No errors, {counted(warnings, 'warning')}." if warnings else "No problems found."
    return f"{sizes}. {covered} {found}"


def _figures(data: dict[str, Any]) -> tuple[Figure, ...]:
    def figure(key: str, label: str, form: Format) -> Figure:
        return Figure(key=key, label=label, value=data[key], format=form)

    return (
        figure("covered_share", say("Within target of {a_station}"), "share"),
        figure("double_covered_share", "Within target of two", "share"),
        figure("mean_nearest_minutes", "Mean drive from the nearest", "minutes"),
        figure("load_per_unit", say("Workload per {unit}, at least"), "share"),
    )


def _problems(problems: Sequence[Problem]) -> Table:
    columns = [column("severity", "Kind"), column("problem", "Problem")]
    rows = [(found.severity.capitalize(), found.message) for found in problems]
    return table_of("problems", "Problems", columns, rows, leading=True)


def _odd_times(odd: OddTimes) -> Table:
    title = "Implausible travel times"
    if odd.total > len(odd.worst):
        title += f": the worst {len(odd.worst)} of {odd.total:,}"
    columns = [
        column("origin", "From"),
        column("destination", "To"),
        column("minutes", "Time", "minutes"),
        column("straight_km", "Straight line (km)", "number"),
        column("back_minutes", "Way back", "minutes"),
        column("reason", "Why"),
    ]
    rows = [(t.origin, t.destination, t.minutes, t.km, t.back, t.reason) for t in odd.worst]
    return table_of("implausible_times", title, columns, rows, detail=len(rows) > 20)


def _stations(scenario: Scenario, reach: Reach) -> Table:
    homes = [unit.station for unit in scenario.fleet]
    rows = [
        (station.id, station.name, _kind(station), homes.count(station.id), *own)
        for station, own in zip(scenario.stations, by_station(scenario, reach), strict=True)
    ]
    columns = [
        column("station", "Id"),
        column("name", "Name"),
        column("kind", "Kind"),
        column("units", say("{Units}"), "count"),
        column("first_due_share", "First due for", "share"),
        column("mean_drive_minutes", "Mean drive there", "minutes"),
        column(
            "covered_share", "Reaches within target", "share", heading=say("{Reaches in time|}")
        ),
        column("only_covered_share", "Only it reaches", "share"),
    ]
    return table_of("stations", say("{Stations}"), columns, rows)


def _kind(station: Station) -> str:
    if station.closed:
        return "Closed"
    return "Volunteer" if station.volunteer else say("{Professional|Open}")


def _chart(scenario: Scenario, reach: Reach) -> Chart:
    targets = np.unique(scenario.target_minutes)
    counts = np.isfinite(reach.response) & (scenario.demand_shares > 0)
    minutes = np.linspace(0, reach.response[counts].max(initial=1.1 * targets[-1]), 101).tolist()
    reached = tuple(share_within(scenario, reach, limit) for limit in minutes)
    return Chart(
        key="reached_by_minutes",
        title=say("{Calls} reached, with every {station} staffed"),
        kind="line",
        x_label="Response time (min)",
        y_label=say("Share of {calls} reached"),
        y_format="share",
        series=(Series(label=say("First {unit}"), x=minutes, y=reached),),
        x_mark=float(targets[0]) if len(targets) == 1 else None,
    )


def _layers(reach: Reach) -> tuple[Layer, ...]:
    return (
        Layer(
            key="response_minutes",
            title=say("Response time, every {station} staffed"),
            format="minutes",
            values=tuple(m if m < np.inf else None for m in reach.response.tolist()),
        ),
        Layer(
            key="stations_within_target",
            title=say("{Stations} within target"),
            format="count",
            values=reach.covers.sum(axis=0).tolist(),
        ),
    )
