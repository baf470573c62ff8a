"""A plan beside today's, as the result that each study of stations starts from."""

from collections.abc import Iterator
from typing import Any

from ems_core.base.words import show
from ems_core.results.parts import Table
from ems_core.results.result import Result
from ems_core.scenario.operation import on_duty
from ems_core.studies.shared import evidence
from ems_core.studies.shared.operating import SimulationParameters
from ems_core.studies.shared.plans import effort_of
from ems_core.studies.shared.siting import fairness
from ems_core.studies.shared.siting.changes import (
    changes_table,
    in_words,
    shapes_of,
    stations_table,
)
from ems_core.studies.shared.siting.outcome import SIMULATED, Outcome
from ems_core.studies.shared.wording import TODAY
from ems_core.studies.study import provenance, with_region
from ems_core.travel.legs import estimate_notes


def plan_result(
    outcome: Outcome, parameters: SimulationParameters, *, goal: str = "late", advice: str = ""
) -> Result:
    """`advice` opens the summary, in place of the changes. The caller names the study."""
    today, new, changes = outcome.sites.scenario, outcome.adopted, outcome.changes
    measures, scores, spreads = outcome.measures, outcome.scores, outcome.spreads
    advice = advice or (in_words(changes, new) if changes else "Keep today's plan")
    simulated = evidence.figures_of(measures, outcome.measures_before)[:3] if measures else ()
    result = Result(
        study="locate",
        title="Stations and units",
        summary=f"{advice}. {_finding(outcome, goal)}",
        data=_data(outcome),
        provenance=provenance(today, parameters),
        figures=(*simulated, *fairness.equity_figures(outcome.spread, outcome.spread_before)),
        tables=tuple(_tables(outcome)),
        charts=(*(evidence.charts_of(scores) if scores else ()), fairness.lorenz_chart(spreads)),
        zones=tuple(zone.id for zone in today.zones),
        layers=(*fairness.response_layers(spreads), *evidence.layers_of(scores)[: len(scores)]),
        shapes=shapes_of(changes, today, new),
        proposals=(outcome.proposal,) if changes else (),
        notes=tuple(_notes(outcome, parameters)),
    )
    return with_region(result, new)


def _data(outcome: Outcome) -> dict[str, Any]:
    sites, scores = outcome.sites, outcome.scores
    return {
        "allocation": sites.allocation(outcome.plan),
        "unit_type": sites.unit_type,
        "changes": [{"unit": c.unit, "from": c.start, "to": c.end} for c in outcome.changes],
        "simulated": evidence.data_of(outcome.measures) if outcome.measures else None,
        "today": evidence.data_of(scores[TODAY]) if TODAY in scores else None,
        "equity": fairness.equity_data(sites.scenario, outcome.spread),
        "equity_allows_for_busy_units": outcome.allows_for_busy_units,
        "today_equity": fairness.equity_data(sites.scenario, outcome.spreads[TODAY]),
    }


def _finding(outcome: Outcome, goal: str) -> str:
    measures, today = outcome.measures, outcome.measures_before
    if measures is None:
        unfit = outcome.errors[outcome.name]
        why = "see the notes" if unfit else "it is the best found before Cancel"
        return f"The plan was not simulated: {why}."
    key = SIMULATED.get(goal, "late_share")
    value, *old = (show(m.value(key), evidence.HEADLINES[key][1]) for m in (measures, today) if m)
    if key == "late_share":
        text = f"{value} of calls are reached late{_against(old)}."
    else:
        text = f"The mean response is {value}{_against(old)}."
    if goal == "worst-zone":
        spreads = outcome.spreads.values()
        worst, *old = (show(spread.figures.worst_zone_minutes, "minutes") for spread in spreads)
        return f"The slowest zone waits about {worst}{_against(old)}. {text}"
    if today is None:
        return text
    change = measures.minus(today, key)
    if not change.excludes_zero:
        return f"{text} That difference could be chance."
    return f"{text} On that measure today's plan is better." if change.low > 0 else text


def _against(todays: list[str]) -> str:
    return f", against {todays[0]} today" if todays else ""


def _tables(outcome: Outcome) -> Iterator[Table]:
    today = outcome.sites.scenario
    if outcome.changes:
        yield changes_table(outcome.changes, outcome.adopted)
    yield stations_table(today, outcome.adopted)
    yield fairness.equity_table(today, outcome.spreads)
    if outcome.measures:
        yield from evidence.tables_of(outcome.measures, outcome.measures_before)


def _notes(outcome: Outcome, parameters: SimulationParameters) -> Iterator[str]:
    for name, errors in outcome.errors.items():
        if errors:
            yield f"{name} was not simulated. {errors[0]}"
    yield from outcome.sites.notes
    yield " ".join(_on_equity(outcome))
    if outcome.measures:
        compared = outcome.measures_before is not None
        yield from evidence.notes_of(outcome.measures, effort_of(parameters), compared)
    else:
        yield from estimate_notes(outcome.adopted)
        yield from (note for note in outcome.adopted.notes if "assumed" in note.casefold())


def _on_equity(outcome: Outcome) -> Iterator[str]:
    sites, rough = outcome.sites, outcome.sites.estimator.rough
    model = "DM-M-CF, for an average hour" if rough else "Larson's approximation"
    basis = f"by a queueing model ({model})"
    if not outcome.allows_for_busy_units:
        basis = "as if no unit were ever busy"
    yield (
        f"The equity figures weigh each zone by its calls, and estimate its mean response {basis}."
    )
    yield "A Gini of 0% means that all zones wait equally long."
    if cut_off := int(((sites.system.shares > 0) & (outcome.spread.shares == 0)).sum()):
        yield f"Zones with calls that no unit reaches ({cut_off:,}) are left out."
    if rough and any(unit.shift for unit in sites.scenario.fleet):
        yield "Shifts are spread evenly over all units."
    if not on_duty(sites.scenario)[:, sites.own].any(axis=1).all():
        yield "The wait in hours with no unit on duty is left out."
