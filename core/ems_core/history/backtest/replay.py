"""Recorded calls run through the simulation, each beside its recorded response time."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled, InputError
from ems_core.base.executor import map_in_order
from ems_core.history.calibrate.demand import OTHER_CALLS, DemandFit
from ems_core.history.calibrate.fit import FEWEST_CALLS
from ems_core.history.calibrate.log import Log
from ems_core.scenario import RecordedCalls, Scenario
from ems_core.scenario.recorded import NO_TRANSPORT, UNTIMED_TRANSPORT
from ems_core.simulation.engines.compiled import run_compiled
from ems_core.simulation.measures.tallies import response_times
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.operation import operation_of
from ems_core.simulation.runs import Effort, load_kernels
from ems_core.simulation.world import world_of

_SIMULATED_CALLS = 200_000
_FEWEST_RUNS, _MOST_RUNS = 2, 100


@dataclass(frozen=True)
class Replay:
    """The calls that pass the filter and have a recorded response."""

    log: Log
    recorded: Floats
    simulated: Floats  # runs x calls; infinite where no unit came
    targets: Floats
    replayed: int  # these calls, and all the others that kept the units busy
    stopped: bool = False  # by the time limit or Cancel, before all runs were made


def split(log: Log, replay_from: str | None) -> tuple[Log, Log]:
    """The days to calibrate on, and those to replay: from that day, or else from halfway."""
    first, last = int(log.days[0]), int(log.days[-1])
    day = (
        (date.fromisoformat(replay_from) - log.monday).days
        if replay_from
        else (first + last + 2) // 2
    )
    if not first < day <= last:
        raise InputError(
            "A back-test needs days to calibrate on, and later ones to replay. The calls run from "
            f"{log.date_of(first)} to {log.date_of(last)}: "
            + ("replay from a day in between." if first < last else "use a longer period.")
        )
    return log.only(log.days < day), log.only(log.days >= day)


def kinds_of(demand: DemandFit) -> dict[str, str]:
    """The call type for each recorded priority: the first, where several share one."""
    names = (kind.name for kind in demand.types)
    return dict(reversed(list(zip(demand.labels, names, strict=False))))


def calls_of(scenario: Scenario, log: Log, kinds: Mapping[str, str]) -> RecordedCalls:
    """When and where the calls were and the work that they took; no part of any response.

    `kinds` gives the call type for each recorded priority.
    """
    names = list(dict.fromkeys(kinds.values()))
    places = [names.index(kinds[name]) if name in kinds else -1 for name in log.priority_names]
    own: Ints = np.array([*places, -1])[log.priorities]
    types = [kind.name for kind in scenario.settings.demand.call_types]
    if OTHER_CALLS in types:
        usual = next(name for name in [*names, *types] if name != OTHER_CALLS)
        own = np.where(log.wanted, np.where(own < 0, len(names), own), len(names) + 1)
        names += [usual, OTHER_CALLS]
    # Where nobody arrived, the unit was recalled: it is busy only for the drive.
    on_scene = np.where(np.isnan(log.response), 0.0, log.on_scene(bool(scenario.hospitals)))
    handover = np.where(np.isnan(log.handover), UNTIMED_TRANSPORT, log.handover)
    handover = np.where(log.transported, handover, NO_TRANSPORT)
    unknown = np.full(len(log), np.nan)
    return RecordedCalls(
        monday=log.monday,
        zone_ids=tuple(zone.id for zone in scenario.zones),
        kind_names=tuple(names),
        minutes=log.minutes,
        zones=log.zones,
        kinds=own,
        units=np.minimum(log.sizes, 100) if log.is_by_unit else np.zeros_like(log.sizes),
        on_scene=on_scene,
        handover=handover if log.transported.any() else unknown,
        response=unknown,
    )


def replay(
    scenario: Scenario, log: Log, kinds: Mapping[str, str], seed: int, deadline: Deadline
) -> Replay:
    """Today's plan, run many times with other luck in its delays and drives."""
    log, progress = log.only(log.zones >= 0), deadline.progress
    scored = log.wanted & (log.response >= 0)
    if scored.sum() < FEWEST_CALLS:
        raise InputError(
            f"A back-test needs at least {FEWEST_CALLS} calls to replay that have a place and a "
            f"time of arrival, but there are {scored.sum()}. Check those columns and the dates."
        )
    scenario = scenario.changed(recorded=calls_of(scenario, log, kinds))
    load_kernels(progress)
    world, operation = world_of(scenario), operation_of(scenario, Plan(), progress)
    effort = Effort(seed=seed, replay=True)
    runs: list[Floats] = []
    count = int(np.clip(_SIMULATED_CALLS // len(log), _FEWEST_RUNS, _MOST_RUNS))

    def work(run: int) -> tuple[Floats, Floats]:
        stream = effort.stream(scenario, run, 0)
        state = run_compiled(world, operation, stream, progress)
        firsts = np.unique(stream.requests["first"])[scored]
        return response_times(scenario, stream, state)[firsts], stream.requests["target"][firsts]

    try:
        for answer in map_in_order(work, range(count), None, deadline):
            minutes, targets = answer
            runs.append(minutes)
            progress.report(len(runs) / count, "Replaying")
            if deadline.over:
                break
    except Cancelled:
        if not runs:
            raise
    recorded, stopped = log.response[scored], len(runs) < count
    return Replay(log.only(scored), recorded, np.array(runs), targets, len(log), stopped)
