"""What the study of dispatch answers."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ems_core.base.words import counted, show, show_interval
from ems_core.dispatch.build import Problem, several_share, usual_sent
from ems_core.dispatch.run_cards import NO_LINE, passes_over_closest
from ems_core.dispatch.solve import Solved
from ems_core.results.parts import Figure, Layer, Table
from ems_core.results.result import Result
from ems_core.results.tabulate import column, table_of
from ems_core.scenario import Scenario
from ems_core.simulation.dispatch_plans.check import Check
from ems_core.studies.dispatch.cards import run_card_set
from ems_core.studies.dispatch.parameters import POLICIES, DispatchParameters
from ems_core.studies.shared import evidence
from ems_core.studies.study import provenance

_TITLE = "Dispatch plan"
_NAMES = ("The plan", "The run cards")


def grid_result(parameters: DispatchParameters, solved: Solved) -> Result:
    source = {"scenario": f"Random grid {parameters.seed} (generated)", "fictional": True}
    return Result(
        study="dispatch",
        title=f"{_TITLE} for a random grid",
        summary=_in_model(solved),
        data=_data(solved, parameters, parameters.sent or 2),
        provenance=provenance(None, parameters).model_copy(update=source),
        figures=tuple(_figures(solved, None)),
        notes=tuple(_method_notes(solved)),
    )


def scenario_result(
    scenario: Scenario,
    parameters: DispatchParameters,
    problem: Problem,
    solved: Solved,
    check: Check | None,
) -> Result:
    model, cards = problem.model, run_card_set(problem, solved.lists, _on_cards(solved, check))
    ids = [scenario.stations[station].id for station in problem.stations]
    lists = [[ids[at] for at in row if at != NO_LINE] for row in solved.lists]
    zones = tuple(zone.id for zone in scenario.zones)
    data = _data(solved, parameters, model.sent) | {
        "areas": len(model.rates),
        "departure_share": float(np.average(solved.departures, weights=model.rates)),
        "cards": {zone: lists[area] for zone, area in zip(zones, problem.areas, strict=True)},
        "simulated": _simulated(check) if check else None,
    }
    return Result(
        study="dispatch",
        title=_TITLE,
        summary=_finding(solved, check),
        data=data,
        provenance=provenance(scenario, parameters),
        figures=tuple(_figures(solved, check)),
        card_sets=(cards,),
        tables=(_table(check),) if check else (),
        zones=zones,
        layers=_layers(problem, solved),
        notes=tuple(_notes(scenario, problem, solved, check, parameters.longest_delay)),
    )


def _layers(problem: Problem, solved: Solved) -> tuple[Layer, ...]:
    differs = passes_over_closest(problem.model, solved.lists).astype(float)
    return (
        Layer(
            key="departure_share",
            title="Calls for which the plan passes over the closest",
            format="share",
            values=solved.departures[problem.areas].round(4).tolist(),
        ),
        Layer(
            key="card_passes_over_closest",
            title="Zones whose card passes over the closest",
            heading="The card starts with another than the closest",
            format="share",
            values=differs[problem.areas].tolist(),
        ),
    )


def _data(solved: Solved, parameters: DispatchParameters, sent: int) -> dict[str, Any]:
    shares = {
        "late_share": solved.late,
        "closest_late_share": solved.closest,
        "card_late_share": solved.card,
        "ignoring_correlation_late_share": solved.ignoring,
    }
    return {
        **{key: share.value if share else None for key, share in shares.items()},
        "evaluation": "exact" if solved.is_exact else "simulated",
        "intervals": {key: list(s.interval) for key, s in shares.items() if s and s.interval},
        "policy": solved.policy,
        "status": solved.status,
        "sent": sent,
        "correlation": parameters.correlation if sent == 2 else None,
        "gain": solved.gain,
        "card_kept_share": solved.kept,
        "ignoring_correlation_cost": solved.ignoring_cost,
    }


def _simulated(check: Check) -> dict[str, Any]:
    data: dict[str, Any] = {"closest": evidence.data_of(check.closest)}
    for key, measures, departed in zip(("plan", "cards"), check.plans, check.departed, strict=True):
        change = measures.minus(check.closest, "late_share")
        data[key] = evidence.data_of(measures) | {
            "late_share_change": evidence.number(change.value),
            "late_share_change_interval": list(evidence.numbers(change[1:])),
            "departure_share": departed,
        }
    for part in data.values():
        del part["engine_seconds"]
    return data


def _in_model(solved: Solved) -> str:
    late, closest = show(solved.late.value, "share"), show(solved.closest.value, "share")
    if solved.policy == "closest":
        return f"In the model, {late} of calls are reached late when the closest units go."
    return (
        f"In the model, {late} of calls are reached late with this plan, against {closest} when "
        "the closest units go."
    )


def _finding(solved: Solved, check: Check | None) -> str:
    """The simulator's answer leads, as the model leaves more out."""
    if check is None:
        return f"{_in_model(solved)} It was not checked in the simulator."
    late, closest = (show(m.value("late_share"), "share") for m in (check.plans[0], check.closest))
    if solved.policy == "closest":
        return f"When the closest units go, {closest} of calls are reached late."
    change = check.plans[0].minus(check.closest, "late_share")
    verdict = " That difference could be chance, so keep sending the closest."
    if change.excludes_zero:
        whole = -change.low >= solved.closest.value - solved.late.value
        gain = "" if whole else " The planning model promised more."
        verdict = gain if change.value < 0 else " Sending the closest is better."
    longer = check.plans[0].minus(check.closest, "mean_response_minutes").value
    price = f" The mean response is {show(longer, 'minutes')} longer." if longer >= 0.005 else ""
    return (
        f"With this plan, {late} of calls are reached late, against {closest} when the closest "
        f"units go.{verdict}{price}"
    )


def _on_cards(solved: Solved, check: Check | None) -> str:
    if solved.policy == "closest":
        return "These cards send the closest available units."
    if check is None:
        return "These cards were not checked in the simulator. Do not adopt them yet."
    late, closest = (show(m.value("late_share"), "share") for m in (check.plans[1], check.closest))
    found = (
        f"With these cards {late} of simulated calls are reached late, against {closest} when the "
        "closest units go."
    )
    if check.closest.shortened:
        return f"{found} That check was cut short by the time limit: do not adopt them yet."
    if check.plans[1].minus(check.closest, "late_share").high < 0:
        return found
    return f"{found} That shows no gain: do not adopt them on this evidence."


def _figures(solved: Solved, check: Check | None) -> Iterator[Figure]:
    if check:
        late, mean, *_ = evidence.figures_of(check.plans[0], check.closest)
        yield late.changed(key="simulated_late_share", heading="Late in the simulator")
        yield mean.changed(
            key="simulated_mean_response_minutes", heading="Mean response in the simulator"
        )
    yield Figure(
        key="late_share",
        label="Late in the planning model",
        heading="Late in the model",
        value=solved.late.value,
        format="share",
        interval=solved.late.interval,
        today=solved.closest.value,
        today_interval=solved.closest.interval,
        lower_is_better=True,
    )
    if solved.kept is not None:
        yield Figure(
            key="card_kept_share",
            label="Model's gain kept by the cards",
            value=solved.kept,
            format="share",
        )
    if solved.ignoring_cost is not None:
        yield Figure(
            key="ignoring_correlation_cost",
            label="More late calls if correlation is ignored",
            value=solved.ignoring_cost,
            format="share",
        )


def _table(check: Check) -> Table:
    columns = (
        column("plan", "Dispatch by"),
        column("late_share", "Calls reached late", "share", heading="Late"),
        column("late_share_change", "Change", "points"),
        column("late_share_change_interval", "95% interval"),
        column("mean_response_minutes", "Mean response", "minutes"),
        column("p90_response_minutes", "90% reached within", "minutes", heading="90% within"),
        column("departure_share", "Closest passed over", "share"),
    )
    rows = []
    named = zip(_NAMES, check.plans, check.departed, strict=True)
    for name, measures, departed in (("Closest first", check.closest, 0.0), *named):
        change, other = measures.minus(check.closest, "late_share"), measures is not check.closest
        span = evidence.interval(change)
        times = (measures.value(f"{key}_response_minutes") for key in ("mean", "p90"))
        rows.append(
            (
                name,
                measures.value("late_share"),
                evidence.number(change.value) if other else None,
                show_interval(span, "points").removesuffix(" points") if span and other else None,
                *evidence.numbers(times),
                departed,
            )
        )
    return table_of("simulated", "In the simulator, on the same calls", columns, rows, leading=True)


def _method_notes(solved: Solved) -> Iterator[str]:
    how = "exact" if solved.is_exact else "from a simulation of the model, with 95% intervals"
    yield f"Plan: {POLICIES[solved.policy]}. The model's late shares are {how}."
    if solved.status == "time-limit":
        yield "Time ran out, so this is only the best plan found by then. Raise the time limit."
    if any(s and s.cut_short for s in (solved.late, solved.closest, solved.card, solved.ignoring)):
        yield (
            "Time ran out, so the plans met different numbers of calls in the model, and their "
            "differences are rough. Raise the time limit."
        )
    if solved.gain < -1e-6:
        yield "Even in the model this plan does no better than closest-first."


def _notes(
    scenario: Scenario, problem: Problem, solved: Solved, check: Check | None, longest_delay: float
) -> Iterator[str]:
    yield from _method_notes(solved)
    several = several_share(scenario)
    need = f"{show(several, 'share') if several > 1e-9 else 'none'} of the scenario's incidents"
    yield (
        f"The plan sends {counted(problem.model.sent, 'unit')} to each incident; {need} need more "
        "than one."
    )
    if problem.model.sent > usual_sent(scenario):
        yield "In the simulator too every incident gets two or more, also under closest-first."
    yield from problem.notes
    if solved.policy != "closest":
        yield (
            "The plan counts only whether a call is late, so it may send a far unit to a call that "
            f"none can reach in time. The cards allow at most {longest_delay:g} min more than the "
            "closest station that they pass over."
        )
    yield (
        "The model has steady demand, one kind of unit, and a busy time that is the same whoever "
        "goes. The simulator has the scenario's own hours, shifts, unit types and durations."
    )
    if check is None:
        return
    if solved.policy != "closest":
        yield _on_cards(solved, check)
    if problem.model.sent == 2:
        yield (
            "The simulator draws each unit's drive by itself, so it cannot show what is gained by "
            "avoiding shared roads."
        )
    yield from evidence.notes_of(check.closest, check.effort, True)
