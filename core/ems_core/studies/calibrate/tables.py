"""The fitted settings beside the scenario's."""

from operator import attrgetter

from ems_core.base.words import Format, counted, show
from ems_core.history.calibrate.fit import Calibration
from ems_core.history.calibrate.fleet import BASES
from ems_core.results.parts import Cell, Table
from ems_core.results.tabulate import table_of
from ems_core.scenario import Duration, Scenario
from ems_core.scenario.durations import NEEDS
from ems_core.studies.calibrate.pictures import DURATIONS
from ems_core.studies.shared.evidence import number


def tables_of(before: Scenario, after: Scenario, found: Calibration) -> tuple[Table, ...]:
    tables = [_settings(before, after, found)]
    if "demand.call_types" in found.changes.settings:
        tables.append(_types(after))
    if found.changes.fleet:
        columns: dict[str, Format] = {"Unit": "text", "Station": "text", "Found by": "text"}
        rows: list[tuple[Cell, ...]] = [
            (
                h.unit.id,
                after.stations[h.station].label,
                BASES[h.basis],
                h.unit.shift or "Always",
                h.calls,
            )
            for h in found.homes
        ]
        tables.append(
            table_of("Fleet", columns | {"On duty": "text", "Calls": "count"}, rows, detail=True)
        )
    if found.turnout:
        columns = {"Station": "text", "Turnouts": "count", "Recorded median": "minutes"}
        each = zip(after.stations, found.turnout.jobs, found.turnout.recorded, strict=True)
        rows = [(s.label, int(jobs), number(own), s.turnout_minutes) for s, jobs, own in each]
        tables.append(
            table_of("Turnout by station", columns | {"Fitted": "minutes"}, rows, detail=True)
        )
    return tuple(tables)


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
    return table_of("Settings", dict.fromkeys(("Setting", "Now", "Fitted", "From"), "text"), rows)


def _types(after: Scenario) -> Table:
    work = after.settings.work
    columns: dict[str, Format] = {"Call type": "text", "Place in the queue": "count"}
    columns |= {"Share of calls": "share", "Mean on scene": "minutes", "To hospital": "share"}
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
    return table_of("Priorities", columns, rows)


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
