"""How fairly are the zones served? One plan's equity, and what more of it would cost."""

from typing import Any

import numpy as np

from ems_core.base.progress import Progress
from ems_core.base.words import counted, show
from ems_core.location.choices import Choices
from ems_core.results.parts import Chart, Column, FollowUp, Series, Table
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.equity.curve import Curve, curve_of
from ems_core.studies.equity.parameters import EquityParameters
from ems_core.studies.shared.evidence import number, numbers
from ems_core.studies.shared.siting.fairness import MEASURES
from ems_core.studies.shared.siting.limits import choices_of
from ems_core.studies.shared.siting.report import SIMULATED, plan_result
from ems_core.studies.shared.siting.sites import Sites, sites_of
from ems_core.studies.shared.wording import TODAY

_NOT_SIMULATED = (
    "The curve's plans were not simulated, and a queueing model misses some late calls. Click a "
    "plan to simulate it before you rely on its figures."
)
_KEYS = ("late_share", "mean_response_minutes", "gini", "variance", "worst_zone_minutes")


def run(scenario: Scenario, parameters: EquityParameters, progress: Progress) -> Result:
    opened = (*parameters.fixed, *parameters.candidates, *(parameters.plan or ()))
    sites = sites_of(scenario, parameters.unit_type, parameters.sites, opened)
    plan = sites.plan(parameters.plan) if parameters.plan else sites.today
    choices = choices_of(sites, parameters) if parameters.curve else None
    share = 0.15 if choices else 1.0
    same = np.array_equal(plan, sites.today)
    result = plan_result(
        sites, plan, parameters, progress.part(0, share), advice="This is today's plan" * same
    )
    progress.check()
    own, today = result.data["equity"], result.data["today_equity"]
    zone = scenario.zones[scenario.zone_index[own["worst_zone"]]].label
    idle = " even if no unit is busy" * (not result.data["equity_allows_for_busy_units"])
    summary = (
        f"The slowest zone, {zone}, waits about {show(own['worst_zone_minutes'], 'minutes')}"
        f"{idle}. Inequality between zones (Gini, 0% if all wait alike) is "
        f"{show(own['gini'], 'share')}"
    )
    summary += "." if same else f", against {show(today['gini'], 'share')} today."
    result = result.changed(
        study="equity",
        title="Equity",
        summary=summary if same else f"{result.summary} {summary}",
        data=result.data | own | {"curve": [], "curve_calls": 0},
        charts=result.charts[::-1],
    )
    if choices is None:
        return result
    curve = curve_of(sites, choices, parameters, progress.part(share, 1))
    if not curve.plans:
        note = (
            "There is no curve: every plan tried leaves zones unreached or cannot carry the load."
        )
        return result.changed(notes=(note, *result.notes))
    return _with_curve(result, sites, choices, parameters, curve)


def _with_curve(
    result: Result, sites: Sites, choices: Choices, parameters: EquityParameters, curve: Curve
) -> Result:
    plans, values = curve.plans, curve.values
    labels = {
        name: label if curve.calls and name in SIMULATED else f"{label}, est."
        for name, (label, _) in MEASURES.items()
    }
    moved = choices.changes(np.array(plans)).tolist()
    names = [f"Plan {at}: {counted(n, 'unit')} moved" for at, n in enumerate(moved, 1)]
    settings = parameters.model_dump(mode="json") | {"curve": False, "time_limit": None}
    offers = [
        FollowUp(label=name, study="equity", parameters=settings | {"plan": sites.allocation(plan)})
        for name, plan in zip(names, plans, strict=True)
    ]
    x, y = (values[name].tolist() for name in (parameters.efficiency, parameters.inequality))
    across, up = MEASURES[parameters.efficiency], MEASURES[parameters.inequality]
    series = [Series(label="Best trade-offs", x=x[:-1], y=y[:-1], follow_ups=tuple(offers))]
    if np.isfinite(x[-1] + y[-1]):
        series.append(Series(label=TODAY, x=x[-1:], y=y[-1:]))
    chart = Chart(
        title="Efficiency against equity",
        kind="points",
        x_label=f"{across[0]}, {'simulated' if curve.calls else 'estimated'}",
        y_label=f"{up[0]}, estimated",
        x_format=across[1],
        y_format=up[1],
        series=tuple(series),
    )
    rows = np.column_stack(list(values.values()))
    columns = (Column(label=labels[name], format=form) for name, (_, form) in MEASURES.items())
    table = Table(
        title="Efficiency against equity" + " (estimated)" * (not curve.calls),
        columns=(Column(label="Plan"), *columns),
        rows=tuple((name, *numbers(row)) for name, row in zip([*names, TODAY], rows, strict=True)),
    )
    points: list[dict[str, Any]] = [
        {"allocation": sites.allocation(plan), "units_moved": count}
        | dict(zip(_KEYS, map(number, row), strict=True))
        for plan, count, row in zip(plans, moved, rows, strict=False)
    ]
    note = (
        "The curve holds the best trade-offs that a local search found"
        f"{' before it was stopped' * curve.stopped}. Gini and the variance also fall when fast "
        "zones get slower, so check the slowest zone of a plan before you choose it."
    )
    basis = (
        f"The curve's late shares and mean responses were simulated on the same {curve.calls:,} "
        "calls. The headline figures come from other calls, so they differ a little."
    )
    return result.changed(
        data=result.data | {"curve": points, "curve_calls": curve.calls},
        charts=(chart, *result.charts),
        tables=(table, *result.tables),
        notes=(note, basis if curve.calls else _NOT_SIMULATED, *result.notes),
    )
