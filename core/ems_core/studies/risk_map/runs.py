"""Simulates the major incidents of a risk map, under the four strategies."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.queueing.load import offered_load
from ems_core.relocation.penalties import penalty_of
from ems_core.scenario import Scenario
from ems_core.simulation.calls import randoms
from ems_core.simulation.engines.compiled import run_compiled
from ems_core.simulation.measures.tallies import response_times
from ems_core.simulation.policies.operation import Operation, operation_of
from ems_core.simulation.world import world_of
from ems_core.studies.risk_map.episodes import draw_episodes, nearest_minutes
from ems_core.studies.risk_map.parameters import RiskMapParameters
from ems_core.studies.shared.major.pace import Pace
from ems_core.studies.shared.major.strategies import NAMES, in_batches, strategy_plan

CALLS, ANSWERED, MINUTES, LATE, SQUARES = range(5)
_MOST_EPISODES, _BATCH_LOAD = 2000, 4000  # of a batch; busier services have fewer in one
_SHORT_BATCH = 20


class Risks(NamedTuple):
    sums: Floats  # strategies x columns x zones
    incidents: int
    reached: Ints  # the zones that can have one
    scattered: bool = False  # they took their turns in a random order
    greedy: bool = False


def simulate_risks(scenario: Scenario, settings: RiskMapParameters, deadline: Deadline) -> Risks:
    """Zones take turns. If they would not all get one in time, it is in a random order."""
    plans = [strategy_plan(settings, name, settings.move_volunteers) for name in NAMES]
    reached = np.flatnonzero(np.isfinite(nearest_minutes(scenario)))
    size = int(np.clip(_BATCH_LOAD / (offered_load(scenario) + 1), 1, _MOST_EPISODES))
    pace, risks = Pace(deadline, -(-len(reached) // (4 * size)), trial=True), None
    operations = [operation_of(scenario, plan, pace.deadline.progress) for plan in plans]
    with suppress(Cancelled):
        risks = _run(scenario, operations, settings, reached, size, pace)
    if haste := pace.haste(scenario, operations):
        pace = Pace(deadline, 1, trial=False)
        operations = [operation_of(scenario, p, pace.deadline.progress) for p in haste.plans(plans)]
        turns = randoms(settings.seed, "risk", 0)("turns").permutation(reached)
        risks = _run(scenario, operations, settings, turns, min(size, _SHORT_BATCH), pace)
        return risks._replace(scattered=True, greedy=haste.greedy)
    if risks is None:
        raise Cancelled
    return risks


def _run(
    scenario: Scenario,
    operations: Sequence[Operation],
    settings: RiskMapParameters,
    turns: Ints,
    size: int,
    pace: Pace,
) -> Risks:
    world, progress = world_of(scenario), pace.deadline.progress
    total, zones = settings.incidents * len(turns), len(scenario.zones)

    def work(batch: int) -> Floats:
        sites = turns[np.arange(batch * size, min((batch + 1) * size, total)) % len(turns)]
        random = randoms(settings.seed, "risk", batch)
        stream, calls, owners = draw_episodes(scenario, random, sites, settings.major_units)
        sums = []
        for operation in operations:
            state = run_compiled(world, operation, stream, progress)
            minutes = response_times(scenario, stream, state)[calls]
            late = penalty_of("late", minutes, stream.requests["target"][calls])
            known = np.where(np.isfinite(minutes), minutes, 0)
            columns = (np.ones(len(calls)), np.isfinite(minutes), known, late, known**2)
            sums.append([np.bincount(owners, column, zones) for column in columns])
        return np.array(sums, dtype=float)

    sums = np.zeros((len(operations), SQUARES + 1, zones))
    for batch in in_batches(work, -(-total // size), settings.workers, pace.deadline, least=1):
        sums += batch
        pace.done += 1
    return Risks(sums, min(pace.done * size, total), turns)
