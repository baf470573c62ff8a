"""What should we do now? Asks a learned policy, exactly as the simulator does."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ems_core.base.progress import Progress
from ems_core.base.words import listed
from ems_core.results.parts import Table
from ems_core.results.result import Result
from ems_core.results.tabulate import Heading, table_of
from ems_core.scenario import Scenario
from ems_core.simulation.kernels import situation as s
from ems_core.simulation.kernels.basis import setting_out
from ems_core.simulation.kernels.deciding import decide_from_python
from ems_core.simulation.kernels.records import NONE, ON_ROAD, THIRD_AT_ORIGIN
from ems_core.simulation.kernels.situation import Learner
from ems_core.simulation.policies.learner import fresh_learner
from ems_core.simulation.policies.operation import operation_of
from ems_core.simulation.warm import warm_up
from ems_core.studies.advise.parameters import AdviseParameters
from ems_core.studies.advise.situation import describe_to
from ems_core.studies.shared.plans import learned_plan
from ems_core.studies.study import provenance

_MOST_OPTIONS = 10
Option = dict[str, Any]


class _Weighed(NamedTuple):
    value: float
    engineer: int
    machine: int
    mover: int
    base: int


def run(scenario: Scenario, parameters: AdviseParameters, progress: Progress) -> Result:
    operation = operation_of(scenario, learned_plan(parameters.policy))
    assert operation.network is not None
    learner = fresh_learner(operation.network, operation.units)
    event, subject = describe_to(learner.now, scenario, parameters)
    warm_up(progress, learned=True)
    progress.check()
    best, count = decide_from_python(learner, event, subject)
    weighed = [_Weighed(*row) for row in learner.options[:count].tolist()]
    options = [
        _option(scenario, learner, event, subject, one)
        | {"behind": max(one.value - weighed[best].value, 0.0)}
        for one in _shortlist(weighed, weighed[best])
    ]
    return Result(
        study="advise",
        title="What to do now",
        summary=options[0]["words"],
        data={"decision": options[0], "runners_up": options[1:]},
        provenance=provenance(scenario, parameters),
        tables=(_table(options),),
        notes=tuple(_notes(scenario, parameters, learner, event)),
    )


def _shortlist(weighed: list[_Weighed], best: _Weighed) -> list[_Weighed]:
    """A dispatch is listed with its best move only, or moves would crowd out the rest.

    The chosen one is also listed without a move.
    """
    first: dict[tuple[int, ...], _Weighed] = {}
    for one in (best, *sorted(weighed)):
        plain = one.engineer == best.engineer and one.mover == NONE
        first.setdefault(
            (one.engineer, one.machine, one.base if one.engineer == NONE else plain), one
        )
    return list(first.values())[:_MOST_OPTIONS]


def _option(
    scenario: Scenario, learner: Learner, event: int, subject: int, one: _Weighed
) -> Option:
    option: Option = dict.fromkeys(("send", "machine", "minutes", "in_time", "move", "base"))
    sentences = []
    if one.engineer != NONE:
        minutes = _minutes_to(learner, one.engineer, one.machine)
        waited, target = learner.now.machines[one.machine].tolist()[:2]
        in_time = waited + minutes <= target + s.TOLERANCE
        who, machine = scenario.fleet[one.engineer].id, scenario.zones[one.machine]
        option |= {"send": who, "machine": machine.id, "minutes": minutes, "in_time": in_time}
        arrival = f"{minutes:,.0f} min away, {'in time' if in_time else 'late'}"
        sentences.append(f"Send {who} to {machine.label} ({arrival}).")
    if one.mover != NONE:
        who, base = scenario.fleet[one.mover].id, scenario.stations[one.base]
        option |= {"move": who, "base": base.id}
        sentences.append(f"{'Move' if sentences else 'Send'} {who} to wait at {base.label}.")
    if not sentences and event == s.FAILURE:
        sentences.append(f"Send nobody yet: {scenario.zones[subject].label} waits.")
    words = " ".join(sentences) or f"Keep {scenario.fleet[subject].id} at the base."
    return option | {"words": words}


def _minutes_to(learner: Learner, number: int, machine: int) -> float:
    network, engineer = learner.network, learner.now.engineers.view(np.recarray)[number]
    start, behind = setting_out(network, engineer, engineer.left)
    there, before = network.to_machine[[engineer.place, engineer.origin], machine]
    return float(start + there + behind * (before - there))


def _table(options: list[Option]) -> Table:
    headings: list[Heading] = [("Choice", "count"), ("What to do", "text"), ("Behind by", "text")]
    rows = [
        (rank, one["words"], f"{one['behind']:.3f}" if rank > 1 else "")
        for rank, one in enumerate(options, 1)
    ]
    return table_of("The options, best first", headings, rows).changed(leading=True)


def _notes(
    scenario: Scenario, parameters: AdviseParameters, learner: Learner, event: int
) -> Iterator[str]:
    yield (
        '"Behind by" is in the policy\'s own points. It shows how close a choice is, and is no '
        "forecast of late arrivals. Driving times are those in average traffic."
    )
    yield "Ask again at the next failure, end of a repair or arrival at a base."
    machines, terms = learner.now.machines, learner.network.terms
    overdue = (machines["state"] == s.WAITING) & (machines["waited"] >= terms["longest_wait"])
    if event != s.FAILURE and overdue.any():
        names = listed([scenario.zones[at].label for at in np.flatnonzero(overdue)])
        yield f"After {terms['longest_wait']:,.0f} min of waiting, these go first: {names}."
    given = {scenario.zones[at].id for at in np.flatnonzero(machines["waited"] > 0)}
    unknown = [e.place for e in parameters.crew if e.doing == "sent" and e.place not in given]
    if unknown:
        yield f"Taken as having failed just now, as no time was given: {listed(unknown)}."
    lost = [e.engineer for e in parameters.crew if e.doing == "moving" and not e.origin]
    if lost and terms["driving_units"] in (ON_ROAD, THIRD_AT_ORIGIN):
        yield f"Taken as at their base already, as no starting point was given: {listed(lost)}."
