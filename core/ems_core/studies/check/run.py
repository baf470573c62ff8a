"""Is my data sound? Lists the problems, and what can be reached with every station staffed."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.progress import Progress
from ems_core.base.words import counted, show
from ems_core.checks import find_problems
from ems_core.checks.cells import OddTimes, odd_times
from ems_core.checks.find import has_sound_times
from ems_core.checks.load import mean_units_on_duty, staffing_problems
from ems_core.queueing.load import offered_load
from ems_core.results.parts import Cell, Chart, Column, Figure, Layer, Series, Table
from ems_core.results.result import Result
from ems_core.scenario import TOLERANCE_MINUTES, Scenario
from ems_core.studies.study import Parameters, provenance
from ems_core.travel.legs import estimate_notes, station_minutes
from ems_core.travel.reach import on_time, response_minutes


@dataclass(frozen=True)
class _Reach:
    """For each zone, with a unit at every open station."""

    driving: Floats  # from the nearest
    response: Floats  # of the first to arrive, with pre-travel and turnout
    first: Ints  # that station, or -1 without a route
    covers: Flags  # stations x zones


def run(scenario: Scenario, parameters: Parameters, progress: Progress) -> Result:
    """Runs on any scenario. Figures that its errors leave without meaning are None."""
    progress.report(0, "Checking the scenario")
    problems = find_problems(scenario)
    progress.check()
    progress.report(0.6, "Measuring coverage")
    reach = _reach(scenario) if has_sound_times(scenario) else None
    odd = odd_times(scenario) if reach else OddTimes({}, [])
    data = {
        "stations": len(scenario.stations),
        "zones": len(scenario.zones),
        "hospitals": len(scenario.hospitals),
        "units": len(scenario.fleet),
        "calls_per_hour": scenario.settings.demand.calls_per_hour,
        **_measures(scenario, reach),
        "implausible_times": odd.total if reach else None,
        "errors": [found.message for found in problems if found.severity == "error"],
        "warnings": [found.message for found in problems if found.severity == "warning"],
        "notes": [*scenario.notes, *(estimate_notes(scenario) if reach else ())],
    }
    rows = tuple((found.severity.capitalize(), found.message) for found in problems)
    listing = Table(
        title="Problems",
        columns=(Column(label="Kind"), Column(label="Problem")),
        rows=rows,
        leading=True,
    )
    progress.check()
    return Result(
        study="check",
        title="Data check",
        summary=_summary(data),
        data=data,
        provenance=provenance(scenario, parameters),
        figures=_figures(data) if reach else (),
        tables=(listing,) * bool(rows)
        + _odd_tables(odd)
        + ((_stations(scenario, reach),) if reach else ()),
        charts=(_chart(scenario, reach),) if reach else (),
        zones=tuple(zone.id for zone in scenario.zones) if reach else (),
        layers=_layers(reach) if reach else (),
        notes=data["notes"],
    )


def _reach(scenario: Scenario) -> _Reach:
    is_open = scenario.capacities > 0
    minutes = response_minutes(scenario)
    minutes[~is_open] = np.inf
    response = minutes.min(axis=0)
    return _Reach(
        driving=station_minutes(scenario)[is_open].min(axis=0),
        response=response,
        first=np.where(np.isfinite(response), minutes.argmin(axis=0), -1),
        covers=on_time(scenario, minutes),
    )


def _measures(scenario: Scenario, reach: _Reach | None) -> dict[str, float | None]:
    if reach is None:
        names = ("mean_nearest_minutes", "covered_share", "double_covered_share", "load_per_unit")
        return dict.fromkeys(names)
    shares, units = scenario.demand_shares, mean_units_on_duty(scenario)
    stations = reach.covers.sum(axis=0)
    faulty = any(found.severity == "error" for found in staffing_problems(scenario))
    return {
        "mean_nearest_minutes": _mean(reach.driving, shares, reach.first >= 0),
        "covered_share": float(np.average(stations >= 1, weights=shares)),
        "double_covered_share": float(np.average(stations >= 2, weights=shares)),
        "load_per_unit": offered_load(scenario) / units if units and not faulty else None,
    }


def _mean(minutes: Floats, shares: Floats, among: Flags) -> float | None:
    return float(np.average(minutes[among], weights=shares[among])) if shares[among].any() else None


def _summary(data: dict[str, Any]) -> str:
    sizes = ", ".join(counted(data[f"{noun}s"], noun) for noun in ("station", "zone", "unit"))
    errors, warnings = len(data["errors"]), len(data["warnings"])
    if errors:
        return f"{sizes}. {counted(errors, 'error')} must be corrected before any study can run."
    found = f"No errors, {counted(warnings, 'warning')}." if warnings else "No problems found."
    return (
        f"{sizes}. With every station staffed, {show(data['covered_share'], 'share')} of calls "
        f"can be reached within target. {found}"
    )


def _figures(data: dict[str, Any]) -> tuple[Figure, ...]:
    return (
        Figure(label="Within target of a station", value=data["covered_share"], format="share"),
        Figure(label="Within target of two", value=data["double_covered_share"], format="share"),
        Figure(
            label="Mean drive from the nearest",
            value=data["mean_nearest_minutes"],
            format="minutes",
        ),
        Figure(label="Workload per unit, at least", value=data["load_per_unit"], format="share"),
    )


def _odd_tables(odd: OddTimes) -> tuple[Table, ...]:
    if not odd.total:
        return ()
    cut = f": the worst {len(odd.worst)} of {odd.total:,}" if odd.total > len(odd.worst) else ""
    columns = (
        Column(label="From"),
        Column(label="To"),
        Column(label="Time", format="minutes"),
        Column(label="Straight line (km)", format="number"),
        Column(label="Way back", format="minutes"),
        Column(label="Why"),
    )
    rows = tuple((t.origin, t.destination, t.minutes, t.km, t.back, t.reason) for t in odd.worst)
    title = f"Implausible travel times{cut}"
    return (Table(title=title, columns=columns, rows=rows, detail=len(rows) > 20),)


def _stations(scenario: Scenario, reach: _Reach) -> Table:
    shares, driving = scenario.demand_shares, station_minutes(scenario)
    alone = reach.covers.sum(axis=0) == 1
    homes = [unit.station for unit in scenario.fleet]
    rows: list[tuple[Cell, ...]] = [
        (
            station.id,
            station.name,
            "Closed" if station.closed else "Volunteer" if station.volunteer else "Professional",
            homes.count(station.id),
            float(shares[reach.first == row].sum()),
            _mean(driving[row], shares, reach.first == row),
            float(shares[reach.covers[row]].sum()),
            float(shares[reach.covers[row] & alone].sum()),
        )
        for row, station in enumerate(scenario.stations)
    ]
    columns = (
        *(Column(label=label) for label in ("Id", "Name", "Kind")),
        Column(label="Units", format="count"),
        Column(label="First due for", format="share"),
        Column(label="Mean drive there", format="minutes"),
        Column(label="Reaches within target", format="share"),
        Column(label="Only it reaches", format="share"),
    )
    return Table(title="Stations", columns=columns, rows=tuple(rows))


def _chart(scenario: Scenario, reach: _Reach) -> Chart:
    shares, targets = scenario.demand_shares, np.unique(scenario.target_minutes)
    counts = np.isfinite(reach.response) & (shares > 0)
    minutes = np.linspace(0, reach.response[counts].max(initial=1.1 * targets[-1]), 101)
    reached = [float(shares[reach.response <= m + TOLERANCE_MINUTES].sum()) for m in minutes]
    return Chart(
        title="Calls reached, with every station staffed",
        kind="line",
        x_label="Response time (min)",
        y_label="Share of calls reached",
        y_format="share",
        series=(Series(label="First unit", x=minutes.tolist(), y=tuple(reached)),),
        x_mark=float(targets[0]) if len(targets) == 1 else None,
    )


def _layers(reach: _Reach) -> tuple[Layer, ...]:
    minutes = tuple(m if m < np.inf else None for m in reach.response.tolist())
    return (
        Layer(title="Response time, every station staffed", format="minutes", values=minutes),
        Layer(
            title="Stations within target", format="count", values=reach.covers.sum(axis=0).tolist()
        ),
    )
