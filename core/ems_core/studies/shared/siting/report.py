"""One plan beside today's, simulated on calls that no search has seen."""

from contextlib import suppress
from typing import Any

from ems_core.base.arrays import Ints
from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.base.errors import Cancelled
from ems_core.base.progress import Progress
from ems_core.base.words import show
from ems_core.results.parts import Figure, Layer
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.scenario.operation import on_duty
from ems_core.simulation.measures.summary import Measures
from ems_core.simulation.plan import Plan
from ems_core.simulation.runs import simulate
from ems_core.studies.shared import evidence
from ems_core.studies.shared.operating import SimulationParameters
from ems_core.studies.shared.plans import effort_of
from ems_core.studies.shared.siting import changes as shown
from ems_core.studies.shared.siting.fairness import (
    MEASURES,
    Spread,
    equity_table,
    lorenz_chart,
    spreads_of,
)
from ems_core.studies.shared.siting.sites import Sites, errors_of
from ems_core.studies.shared.wording import TODAY
from ems_core.studies.study import provenance, with_region
from ems_core.travel.legs import estimate_notes

THIS = "This plan"
SIMULATED = {"late": "late_share", "mean-time": "mean_response_minutes"}  # by goal


def plan_result(
    sites: Sites,
    plan: Ints,
    parameters: SimulationParameters,
    progress: Progress,
    *,
    goal: str = "late",
    closing: int | None = None,
    advice: str = "",
) -> Result:
    """`advice` opens the summary, in place of the changes. The caller names the study."""
    today, proposal = sites.scenario, sites.proposal(plan, closing)
    proposed = proposal.applied(today)
    changes = shown.changes_of(today, proposed)
    new = proposed if changes else today
    plans = {THIS: (new, plan), TODAY: (today, sites.today)} if changes else {TODAY: (today, plan)}
    errors = {name: errors_of(scenario) for name, (scenario, _) in plans.items()}
    own = THIS if changes else TODAY
    fit = {name: pair[0] for name, pair in plans.items() if not errors[name] + errors[own]}
    scores = _scores(fit, parameters, progress)
    spreads, loaded = spreads_of(sites.estimator, {name: pair[1] for name, pair in plans.items()})
    measures, before = scores.get(own), scores.get(TODAY) if changes else None
    advice = advice or (shown.in_words(changes, new) if changes else "Keep today's plan")
    data: dict[str, Any] = {
        "allocation": sites.allocation(plan),
        "unit_type": sites.unit_type,
        "changes": [{"unit": c.unit, "from": c.start, "to": c.end} for c in changes],
        "simulated": evidence.data_of(measures) if measures else None,
        "today": evidence.data_of(scores[TODAY]) if TODAY in scores else None,
        "equity": spreads[own].data(today),
        "equity_allows_for_busy_units": loaded,
        "today_equity": spreads[TODAY].data(today),
    }
    notes = [f"{name} was not simulated. {found[0]}" for name, found in errors.items() if found]
    notes += [*sites.notes, _equity_note(sites, spreads[own], loaded)]
    tables = [shown.changes_table(changes, new).changed(leading=True)] * bool(changes)
    tables += [shown.stations_table(today, new), equity_table(today, spreads)]
    result = Result(
        study="locate",
        title="Stations and units",
        summary=f"{advice}. {_finding(measures, before, spreads, goal, bool(errors[own]))}",
        data=data,
        provenance=provenance(today, parameters),
        figures=(
            *(evidence.figures_of(measures, before)[:3] if measures else ()),
            *_equity_figures(spreads[own], spreads[TODAY] if changes else None),
        ),
        tables=(*tables, *(evidence.tables_of(measures, before) if measures else ())),
        charts=(*(evidence.charts_of(scores) if scores else ()), lorenz_chart(spreads)),
        zones=tuple(zone.id for zone in today.zones),
        layers=(*_layers(spreads), *evidence.layers_of(scores)[: len(scores)]),
        shapes=shown.shapes_of(changes, today, new),
        proposals=(proposal,) * bool(changes),
        notes=(
            *notes,
            *(
                evidence.notes_of(measures, effort_of(parameters), before is not None)
                if measures
                else (*estimate_notes(new), *(n for n in new.notes if "assumed" in n.casefold()))
            ),
        ),
    )
    return with_region(result, new)


def _scores(
    scenarios: dict[str, Scenario], parameters: SimulationParameters, progress: Progress
) -> dict[str, Measures]:
    limit = max(0.1 * parameters.time_limit, 1.0) if parameters.time_limit else NO_LIMIT
    with suppress(Cancelled):
        if scenarios and not progress.cancelled:
            each, effort = list(scenarios.values()), effort_of(parameters)
            scores = simulate(each, [Plan()] * len(each), effort, Deadline(limit, progress))
            return dict(zip(scenarios, scores, strict=True))
    return {}


def _finding(
    measures: Measures | None,
    today: Measures | None,
    spreads: dict[str, Spread],
    goal: str,
    unfit: bool,
) -> str:
    if measures is None:
        why = "see the notes" if unfit else "it is the best found before Cancel"
        return f"The plan was not simulated: {why}."
    key = SIMULATED.get(goal, "late_share")
    value, *old = (show(m.value(key), evidence.HEADLINES[key][1]) for m in (measures, today) if m)
    text = f"The mean response is {value}"
    if key == "late_share":
        text = f"{value} of calls are reached late"
    text += "".join(f", against {figure} today" for figure in old) + "."
    if goal == "worst-zone":
        worst, *old = (show(spread.figures[3], "minutes") for spread in spreads.values())
        against = "".join(f", against {figure} today" for figure in old)
        return f"The slowest zone waits about {worst}{against}. {text}"
    if today and not measures.minus(today, key).excludes_zero:
        return f"{text} That difference could be chance."
    worse = bool(today and measures.minus(today, key).low > 0)
    return text + " On that measure today's plan is better." * worse


def _equity_figures(own: Spread, today: Spread | None) -> list[Figure]:
    return [
        Figure(
            label=f"{MEASURES[key][0]}, est.",
            value=evidence.number(own.figures[at]),
            format=MEASURES[key][1],
            today=evidence.number(today.figures[at]) if today else None,
            lower_is_better=True,
        )
        for key, at in (("worst-zone", 3), ("gini", 1))
    ]


def _layers(spreads: dict[str, Spread]) -> list[Layer]:
    return [
        Layer(
            title=f"Mean response, estimated: {name}",
            format="minutes",
            values=evidence.numbers(spread.minutes.round(4)),
            scale="estimated",
        )
        for name, spread in spreads.items()
    ]


def _equity_note(sites: Sites, spread: Spread, loaded: bool) -> str:
    rough = sites.estimator.rough
    model = "DM-M-CF, for an average hour" if rough else "Larson's approximation"
    basis = f"by a queueing model ({model})" if loaded else "as if no unit were ever busy"
    shifts = rough and any(unit.shift for unit in sites.scenario.fleet)
    unstaffed = not on_duty(sites.scenario)[:, sites.own].any(axis=1).all()
    cut = int(((sites.system.shares > 0) & (spread.shares == 0)).sum())
    return (
        f"The equity figures weigh each zone by its calls, and estimate its mean response {basis}. "
        "A Gini of 0% means that all zones wait equally long."
        + f" Zones with calls that no unit reaches ({cut:,}) are left out." * bool(cut)
        + " Shifts are spread evenly over all units." * shifts
        + " The wait in hours with no unit on duty is left out." * unstaffed
    )
