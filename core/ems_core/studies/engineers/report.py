"""The answer of the `engineers` study: a comparison, with home bases and a dispatcher's orders."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ems_core.base.words import counted, show_interval
from ems_core.maintenance.allocation import (
    covered_by_machine,
    engineers_by_base,
    expected_covered,
)
from ems_core.maintenance.benchmarks import Allocation, busy_minutes_of
from ems_core.results.parts import Chart, FollowUp, Layer, Series, Table
from ems_core.results.proposal import Proposal
from ems_core.results.result import Result
from ems_core.results.tabulate import column, table_of
from ems_core.scenario import Scenario
from ems_core.simulation.runs import Effort
from ems_core.studies.engineers.notes import notes_of, summary_of
from ems_core.studies.engineers.orders import orders_of
from ems_core.studies.engineers.parameters import EngineersParameters
from ems_core.studies.shared import evidence
from ems_core.studies.shared.comparison import pictures, tables
from ems_core.studies.shared.comparison.data import data_of
from ems_core.studies.shared.comparison.labels import measure_column
from ems_core.studies.shared.comparison.verdict import Contest, Entry
from ems_core.studies.shared.wording import sheets_of
from ems_core.studies.study import provenance

_MAPPED_PLANS = 2  # beside today's, as maps of every plan would bury the few that matter
_INTERVAL = column("interval", "95% interval")


def result_of(
    scenario: Scenario,
    parameters: EngineersParameters,
    allocation: Allocation,
    contest: Contest,
    effort: Effort,
) -> Result:
    best, today = contest.ranking[0], contest.baseline
    moved = int((allocation.scenario.homes != scenario.homes).sum())
    zones = pictures.zones_of(contest)
    label = f"Adopt the new home bases ({counted(moved, 'engineer')})"
    proposal = Proposal(label=label, name="best home bases", fleet=allocation.scenario.fleet)
    return Result(
        study="engineers",
        title="Where engineers wait, and who goes",
        summary=summary_of(contest, moved),
        data=data_of(contest, ()) | _data(allocation, contest),
        provenance=provenance(scenario, parameters),
        figures=evidence.figures_of(best.measures, None if best is today else today.measures),
        sheets=sheets_of(best.scenario, best.plan),
        tables=(
            _ranking(contest),
            _orders(best),
            *_homes(scenario, allocation.scenario),
            _model(contest),
            tables.differences(contest),
            tables.response_times(contest),
            *tables.downtime(contest),
            tables.workload(contest),
            *tables.by_priority(contest),
            evidence.by_unit(best.measures, "By engineer, under the best plan"),
        ),
        charts=(_bars(contest, parameters), pictures.late_curve([today, *contest.ranking[:3]])),
        zones=zones,
        layers=(*pictures.layers_of(contest, zones, _MAPPED_PLANS), *_layers(scenario, allocation)),
        proposals=(proposal,) if moved else (),
        notes=tuple(notes_of(scenario, allocation, contest, effort)),
    )


def _static(contest: Contest) -> dict[str, Entry]:
    """The plans that the model describes: the closest goes, and returns home."""
    today, second = contest.entries[:2]
    changed = second.scenario is not today.scenario
    return {"Today's": today} | ({"Best": second} if changed else {})


def _data(allocation: Allocation, contest: Contest) -> dict[str, Any]:
    best, today, winner = allocation.scenario, contest.baseline.measures, contest.ranking[0]
    counts = engineers_by_base(best).tolist()
    return {
        "allocation": {base.id: n for base, n in zip(best.stations, counts, strict=True) if n},
        "homes": {unit.id: unit.station for unit in best.fleet},
        "busy_minutes": allocation.busy_minutes,
        "expected_covered": allocation.covered,
        "bound": allocation.bound,
        "today_expected_covered": expected_covered(today.scenario, busy_minutes_of(today)),
        "rules": {entry.name: _settings(entry) for entry in contest.entries},
    } | ({"rule": _settings(winner)} if _runs_as_it_is(winner, contest) else {})


def _runs_as_it_is(entry: Entry, contest: Contest) -> bool:
    """Where engineers do not return home, their home bases only say where they start."""
    at_home = entry.plan.relocation == "return-to-base"
    return not at_home or entry.scenario is contest.baseline.scenario


def _settings(entry: Entry) -> dict[str, Any]:
    """Those with which `simulate` works this rule, with nothing solved or tuned again."""
    plan = entry.plan
    return {
        "dispatch": plan.dispatch,
        "waiting_order": plan.waiting_order,
        "busy_minutes": plan.busy_minutes,
        "relocation": plan.relocation,
        "table": [table.model_dump(mode="json") for table in plan.tables],
        "move_volunteers": plan.move_volunteers,
        "longest_return": plan.longest_return,
        "longest_move": plan.rule.longest,
        "least_gain": plan.least_gain or None,
    }


def _ranking(contest: Contest) -> Table:
    judged = measure_column(contest.key)
    other = "late_share" if contest.key != "late_share" else "mean_response_minutes"
    others = (other, "availability", "moves_per_day")
    rows = []
    for entry in contest.ranking:
        span = evidence.interval(entry.measures.estimate(contest.key))
        first, *rest = evidence.numbers(map(entry.measures.value, (contest.key, *others)))
        verdict = "" if entry is contest.baseline else contest.verdict(entry, contest.key)
        rows.append(
            (entry.name, first, span and show_interval(span, judged.format), *rest, verdict)
        )
    columns = [
        tables.PLAN,
        judged,
        _INTERVAL,
        *map(measure_column, others),
        column("verdict", "Against today"),
    ]
    return table_of("ranking", "The plans, best first", columns, rows, leading=True)


def _orders(best: Entry) -> Table:
    columns = [column("when", "When"), column("action", best.name)]
    return table_of("orders", "How to work it", columns, orders_of(best.plan), leading=True)


def _homes(scenario: Scenario, best: Scenario) -> Iterator[Table]:
    bases, before, after = scenario.stations, scenario.homes.tolist(), best.homes.tolist()
    rows = [
        (unit.id, bases[old].label, bases[new].label)
        for unit, old, new in zip(scenario.fleet, before, after, strict=True)
        if old != new
    ]
    if rows:
        columns = [
            column("unit", "Engineer"),
            column("from_station", "From"),
            column("to_station", "To"),
        ]
        yield table_of("new_homes", "New home bases", columns, rows, leading=True)
    counts = [(base.label, before.count(at), after.count(at)) for at, base in enumerate(bases)]
    columns = [
        column("station", "Base"),
        column("units_today", "Today", "count"),
        column("units", "Best", "count"),
    ]
    yield table_of("allocation", "Engineers by base", columns, counts, detail=True)


def _model(contest: Contest) -> Table:
    rows = []
    for name, entry in _static(contest).items():
        busy, late = busy_minutes_of(entry.measures), entry.measures.estimate("late_share")
        span = show_interval((1 - late.high, 1 - late.low), "share")
        rows.append((name, busy, expected_covered(entry.scenario, busy), 1 - late.value, span))
    columns = [
        column("homes", "Home bases"),
        column("busy_minutes", "Busy time a failure", "minutes"),
        column("expected_covered", "Expected covered demand", "share"),
        column("in_time_share", "In time, simulated", "share"),
        _INTERVAL,
    ]
    return table_of("model_check", "The model beside the simulation", columns, rows)


def _bars(contest: Contest, parameters: EngineersParameters) -> Chart:
    """A bar leads on to its plan, unless that needs the new home bases."""
    measure = measure_column(contest.key)
    shared = parameters.model_dump(mode="json", include={"calls", "seed", "workers"})

    def series(name: str, offered: bool) -> Series:
        bars = [
            (at, value, FollowUp(label=e.name, study="simulate", parameters=shared | _settings(e)))
            for at, e in enumerate(contest.ranking)
            if _runs_as_it_is(e, contest) == offered
            and np.isfinite(value := e.measures.value(contest.key))
        ]
        x, y, follow_ups = zip(*bars, strict=True) if bars else ((), (), ())
        return Series(label=name, x=x, y=y, follow_ups=follow_ups if offered else ())

    both = (series("Works with today's home bases", True), series("Needs the new ones", False))
    return Chart(
        key="by_plan",
        title="Plans side by side",
        kind="bar",
        x_label="Plan",
        y_label=measure.label,
        y_format=measure.format,
        categories=tuple(entry.name for entry in contest.ranking),
        series=tuple(one for one in both if one.x),
    )


def _layers(scenario: Scenario, allocation: Allocation) -> Iterator[Layer]:
    def layer(key: str, homes: str, one: Scenario) -> Layer:
        values = evidence.numbers(1 - covered_by_machine(one, allocation.busy_minutes).round(5))
        title = f"Expected uncovered: {homes}"
        return Layer(key=key, title=title, format="share", values=values, scale="gap")

    yield layer("expected_uncovered_today", "today's home bases", scenario)
    if allocation.scenario is not scenario:
        yield layer("expected_uncovered", "best home bases", allocation.scenario)
