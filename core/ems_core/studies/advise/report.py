"""The answer of the `advise` study."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ems_core.base.words import listed
from ems_core.maintenance.learning.advice import Option, needs_origins, overdue_machines
from ems_core.results.parts import Table
from ems_core.results.result import Result
from ems_core.results.tabulate import column, table_of
from ems_core.scenario import Scenario
from ems_core.simulation.kernels.situation import Learner
from ems_core.studies.advise.parameters import AdviseParameters
from ems_core.studies.study import provenance


def result_of(
    scenario: Scenario,
    parameters: AdviseParameters,
    learner: Learner,
    subject: int,
    options: list[Option],
) -> Result:
    """`subject` is the machine that has failed, or else the engineer that the event is about."""
    if parameters.event == "failure":
        otherwise = f"Send nobody yet: {scenario.zones[subject].label} waits."
    else:
        otherwise = f"Keep {scenario.fleet[subject].id} at the base."
    items = [_data(scenario, option, otherwise) for option in options]
    return Result(
        study="advise",
        title="What to do now",
        summary=items[0]["words"],
        data={"decision": items[0], "runners_up": items[1:]},
        provenance=provenance(scenario, parameters),
        tables=(_table(items),),
        notes=tuple(_notes(scenario, parameters, learner)),
    )


def _data(scenario: Scenario, option: Option, otherwise: str) -> dict[str, Any]:
    """`otherwise` words an option in which nobody goes anywhere."""
    data: dict[str, Any] = dict.fromkeys(("send", "machine", "minutes", "in_time", "move", "base"))
    sentences = []
    if option.sending:
        engineer, at, minutes, in_time = option.sending
        who, machine = scenario.fleet[engineer].id, scenario.zones[at]
        data |= {"send": who, "machine": machine.id, "minutes": minutes, "in_time": in_time}
        arrival = f"{minutes:,.0f} min away, {'in time' if in_time else 'late'}"
        sentences.append(f"Send {who} to {machine.label} ({arrival}).")
    if option.move:
        who, base = scenario.fleet[option.move.engineer].id, scenario.stations[option.move.base]
        data |= {"move": who, "base": base.id}
        sentences.append(f"{'Move' if sentences else 'Send'} {who} to wait at {base.label}.")
    return data | {"words": " ".join(sentences) or otherwise, "behind": option.behind}


def _table(items: list[dict[str, Any]]) -> Table:
    columns = [
        column("rank", "Choice", "count"),
        column("words", "What to do"),
        column("behind", "Behind by"),
    ]
    rows = [
        (rank, one["words"], f"{one['behind']:.3f}" if rank > 1 else "")
        for rank, one in enumerate(items, 1)
    ]
    return table_of("options", "The options, best first", columns, rows, leading=True)


def _notes(scenario: Scenario, parameters: AdviseParameters, learner: Learner) -> Iterator[str]:
    yield (
        '"Behind by" is in the policy\'s own points. It shows how close a choice is, and is no '
        "forecast of late arrivals. Driving times are those in average traffic."
    )
    yield "Ask again at the next failure, end of a repair or arrival at a base."
    if parameters.event != "failure" and (overdue := overdue_machines(learner)):
        names = listed([scenario.zones[at].label for at in overdue])
        longest = learner.network.terms["longest_wait"]
        yield f"After {longest:,.0f} min of waiting, these go first: {names}."
    given = {scenario.zones[at].id for at in np.flatnonzero(learner.now.machines["waited"] > 0)}
    unknown = [e.place for e in parameters.crew if e.doing == "sent" and e.place not in given]
    if unknown:
        yield f"Taken as having failed just now, as no time was given: {listed(unknown)}."
    lost = [e.engineer for e in parameters.crew if e.doing == "moving" and not e.origin]
    if lost and needs_origins(learner):
        yield f"Taken as at their base already, as no starting point was given: {listed(lost)}."
