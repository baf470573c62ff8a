"""The rule for how many units to send, in the planner's words."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np

from ems_core.base.arrays import Ints
from ems_core.base.words import counted, listed, show
from ems_core.dispatch.how_many.inputs import Inputs
from ems_core.dispatch.how_many.model import Outcome, Solution
from ems_core.dispatch.how_many.stations import StationPlan
from ems_core.queueing.build import averaging_notes
from ems_core.results.parts import Chart, Figure, Series, Table
from ems_core.results.result import Result
from ems_core.results.tabulate import column, table_of
from ems_core.scenario import Scenario
from ems_core.studies.how_many.parameters import HowManyParameters
from ems_core.studies.study import provenance
from ems_core.travel.legs import estimate_notes

_MOST_ROWS = 2000
_MOST_STEPS = 5  # of the rule, in one sentence
_ASSUMED = " The spread of driving times is assumed: the scenario has none."


def result_of(
    scenario: Scenario,
    parameters: HowManyParameters,
    inputs: Inputs,
    solution: Solution,
    more_tables: tuple[Table, ...],
) -> Result:
    best, one = solution.best, solution.one
    exact = parameters.model == "count"
    summary = _summary(solution, exact)
    if _is_assumed(scenario, parameters):
        summary += _ASSUMED
    return Result(
        study="how-many",
        title="How many units to send",
        summary=summary,
        data={
            "model": parameters.model,
            "status": solution.status,
            "units": int(inputs.units.sum()),
            "distribution": inputs.distribution,
            "return_chance": inputs.return_chance,
            "rule": (best.sent.astype(int) if exact else best.sent).tolist(),
            "never_falls": _never_falls(best),
            "discounted_cost": float(solution.values[-1]),
            **_measures(best),
            "send_one": _measures(one),
        },
        provenance=provenance(scenario, parameters),
        figures=_figures(best, one),
        tables=(_rule_table(best, one, exact), *more_tables),
        charts=(_chart(best, exact),),
        notes=(
            *_notes(scenario, parameters, inputs, solution),
            *averaging_notes(scenario, unit_type=parameters.unit_type),
            *(() if parameters.response_minutes else estimate_notes(scenario)),
        ),
    )


def _is_assumed(scenario: Scenario, given: HowManyParameters) -> bool:
    fixed = scenario.settings.travel.spread.distribution == "none"
    return fixed and given.distribution == "scenario"


def _measures(outcome: Outcome) -> dict[str, Any]:
    return {name: getattr(outcome, name) for name in ("late_share", "busy_fraction", "mean_sent")}


def _never_falls(outcome: Outcome) -> bool:
    return bool((np.diff(outcome.sent) > -1e-9).all())


def _summary(solution: Solution, exact: bool) -> str:
    best, one = solution.best, solution.one
    late, busy = show(best.late_share, "share"), show(best.busy_fraction, "share")
    if exact and (best.sent == one.sent).all():
        return (
            "Send one unit, however many are available: a second does not pay. An estimated "
            f"{late} of calls are then reached late, and units are busy {busy} of the time."
        )
    rule = (
        _in_words(best.sent.astype(int).tolist())
        if exact
        else f"Send {best.mean_sent:.2f} units on average, and {best.sent[-1]:.2f} when all are "
        "available; which ones depends on the area"
    )
    return (
        f"{rule}. An estimated {late} of calls are then reached late, against "
        f"{show(one.late_share, 'share')} when one is always sent. Expect less gain where units "
        "share a road."
    )


def _in_words(rule: list[int]) -> str:
    steps: list[str] = []
    for sent, group in groupby(range(1, len(rule)), key=rule.__getitem__):
        first, *rest = group
        span = f"{first} to {rest[-1]}" if rest else str(first)
        count = str(sent) if steps else counted(sent, "unit")
        steps.append(f"{count} when {span} {'is' if span == '1' else 'are'}")
    steps[0] += " available"
    if len(steps) > _MOST_STEPS:
        return f"Send up to {max(rule)} units, by the number available, as the table shows"
    return f"Send {listed(steps)}"


def _figures(best: Outcome, one: Outcome) -> tuple[Figure, ...]:
    """The comparison is with sending one, which need not be today's practice."""
    return (
        Figure(
            key="late_share",
            label="Calls reached late",
            heading="Late with this rule",
            value=best.late_share,
            format="share",
        ),
        Figure(
            key="late_share_change",
            label="Late, against sending one",
            value=best.late_share - one.late_share,
            format="points",
        ),
        Figure(key="busy_fraction", label="Units busy", value=best.busy_fraction, format="share"),
        Figure(
            key="busy_fraction_change",
            label="Busy, against sending one",
            value=best.busy_fraction - one.busy_fraction,
            format="points",
        ),
        Figure(key="mean_sent", label="Units sent per call", value=best.mean_sent),
    )


def _rule_table(best: Outcome, one: Outcome, exact: bool) -> Table:
    sent = (
        column("sent", "Send", "count") if exact else column("sent", "Sent, on average", "number")
    )
    columns = (
        column("available", "Units available", "count"),
        sent,
        column("late_share", "Calls reached late", "share", heading="Late"),
        column("late_share_send_one", "Late if one is sent", "share"),
        column("call_share", "Share of calls", "share"),
    )
    cells = np.c_[np.arange(len(best.sent)), best.sent, best.late, one.late, best.shares]
    return table_of("rule", "The rule", columns, cells[::-1].tolist(), leading=True)


def who_goes(plan: StationPlan, names: list[str], areas: list[str]) -> Table:
    def units(counts: Ints) -> str:
        pairs = zip(names, counts.tolist(), strict=True)
        return ", ".join(name if n == 1 else f"{name} ({n})" for name, n in pairs if n) or "None"

    busy = plan.counts[-1] - plan.counts
    sizes = busy.sum(axis=1)
    fitting = np.bincount(sizes).cumsum() * len(areas) <= _MOST_ROWS
    most = int(fitting.sum()) - 1
    states = [state for state in np.argsort(sizes, kind="stable") if sizes[state] <= most]
    rows = tuple(
        (area, units(busy[state]), units(plan.counts[dispatches[state]]))
        for area, dispatches in zip(areas, plan.dispatches, strict=True)
        for state in states
    )
    title = "Who goes" if fitting.all() else f"Who goes, with up to {most} busy"
    columns = column("area", "Service area"), column("busy", "Busy"), column("send", "Send")
    return table_of("who_goes", title, columns, rows, detail=True)


def _chart(best: Outcome, exact: bool) -> Chart:
    counts = tuple(range(len(best.sent)))
    return Chart(
        key="sent_by_available",
        title="Units to send",
        kind="bar",
        x_label="Units available",
        y_label="Units sent" if exact else "Units sent, on average",
        x_format="count",
        y_format="count" if exact else "number",
        series=(Series(label="Best rule", x=counts, y=best.sent.tolist()),),
    )


def _notes(
    scenario: Scenario, given: HowManyParameters, inputs: Inputs, solution: Solution
) -> Iterator[str]:
    if solution.status != "optimal":
        yield "The time limit was reached: a better rule may exist."
    yield from _assumptions(scenario, given)
    if not _never_falls(solution.best) and not given.response_minutes:
        yield (
            "In places this rule sends fewer units when more are available. That can be best: with "
            "more available the first unit is nearer, and a second adds less."
        )
    if given.may_send_none and (solution.best.sent[1:] < 1 - 1e-9).any():
        yield "This rule leaves some calls unanswered. Do not use it for dispatch."
    if (given.scale or given.degrees_of_freedom) and inputs.distribution != "log-t":
        yield f"The log-t settings were not used: the driving times are {inputs.distribution}."


def _assumptions(scenario: Scenario, given: HowManyParameters) -> Iterator[str]:
    if _is_assumed(scenario, given):
        yield (
            "The scenario's driving times are fixed, and then a second unit never drives faster. "
            "Log-t times were assumed: fit the travel model to your own drives before you rely on "
            "the gain."
        )
    yield (
        "Shared routes are left out: each unit's drive and delay vary independently. Units that "
        "share a station, a road or the weather are late together, so extra units gain less."
    )
    yield (
        "Extra units go only to arrive first, and stay as long as the first: none is turned "
        "back. A call that finds no unit counts as late and does not wait."
    )
    if given.unit_cost > 0:
        yield f"Each unit sent costs as much as {given.unit_cost:g} late arrivals."
    else:
        yield (
            "Sending a unit costs nothing here, so the smallest gain sends another. Give a cost "
            "per unit sent to count wear, risk and crews' time."
        )
    if given.model == "count" and not given.response_minutes:
        yield (
            "The nearest available units go, and any unit is as likely to be busy as any other. "
            "Use the figures to compare the two rules, and simulate for the late share itself."
        )
    yield (
        "Calls are taken as evenly spaced, so spells with few units available are more common "
        "than shown."
    )
    if given.model == "station":
        yield "The gain includes that of choosing which units go."
