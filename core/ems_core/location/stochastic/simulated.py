"""Chooses among a list of plans by simulating them, with KN++."""

from functools import partial

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.base.executor import map_in_order
from ems_core.base.words import counted
from ems_core.location.choices import Located
from ems_core.location.enumeration import Found, stopped
from ems_core.location.objectives import Objective
from ems_core.location.selection import select
from ems_core.queueing.simulated_phases import simulate_plan
from ems_core.queueing.system import System

_CALLS = 5000  # in one observation; the paper's batch
_ZONE_CALLS = 500  # wanted in the quietest zone, where the objective compares zones
_MOST_CALLS = 200_000
_BY_ZONE = ("p4", "p6", "p7", "p8")
_GROUP = 8  # plans for one thread at a time


def choose(
    objective: Objective,
    found: Found,
    scale: float,
    seed: int,
    workers: int | None,
    deadline: Deadline,
) -> Located:
    """The best feasible plan of `found`. The indifference zone is a share of `scale`."""
    plans = found.plans[found.violation == 0]
    count, settings = len(plans), objective.settings
    runs = _Runs(objective, plans, seed, workers, deadline)
    zone = settings.indifference * scale
    chosen = select(runs.sample, count, settings.confidence, zone, deadline)
    observed = int(chosen.observations[chosen.best])
    if not observed:
        note = "There was no time to simulate: the plan and its objective are the formula's."
        return Located(found.plans[0], float(found.objective[0]), None, stopped(deadline), (note,))
    notes = [
        f"Simulation (KN++) chose among {counted(count, 'plan')}, with {observed * runs.calls:,} "
        f"calls for the winner. With {100 * settings.confidence:g}% confidence none of them has "
        f"an objective better by more than {zone:.2g}."
        if chosen.decided
        else f"The simulation was stopped with {len(chosen.contenders):,} of "
        f"{counted(count, 'plan')} still in the running. This one was leading."
    ]
    if objective.name in _BY_ZONE and runs.quietest * runs.calls < _ZONE_CALLS / 10:
        notes.append(
            "Some zones have too few calls to compare well by simulation. "
            "For this model the queueing formula is the better judge."
        )
    status = "best-found" if found.status == "optimal" else found.status
    return Located(
        plans[chosen.best],
        runs.pooled(chosen.best),
        None,
        status if chosen.decided else stopped(deadline),
        tuple(notes),
    )


def _observe(system: System, calls: int, group: tuple[Ints, int]) -> Floats:
    plans, seed = group
    runs = [simulate_plan(system, plan, calls, seed) for plan in plans]
    return np.array([(run.response, run.lost, run.covered) for run in runs])


class _Runs:
    """Separate runs, in which all plans meet the same calls."""

    def __init__(
        self, objective: Objective, plans: Ints, seed: int, workers: int | None, deadline: Deadline
    ) -> None:
        self._objective, self._plans = objective, plans
        self._seed, self._workers, self._deadline = seed, workers, deadline
        self._sums = np.zeros((3, len(plans), len(objective.zones)))
        self._counts = np.zeros(len(plans))
        self.quietest = float(objective.system.shares[objective.zones].min())
        wanted = _ZONE_CALLS / self.quietest if objective.name in _BY_ZONE else 0
        self.calls = round(min(max(wanted, _CALLS), _MOST_CALLS))

    def sample(self, rows: Ints, number: int) -> Floats:
        seed = int(np.random.SeedSequence([self._seed, number]).generate_state(1)[0])
        run = partial(_observe, self._objective.system, self.calls)
        groups = [(g, seed) for g in np.array_split(self._plans[rows], -(-len(rows) // _GROUP))]
        answers = map_in_order(run, groups, self._workers, self._deadline)
        seen = np.vstack(list(answers)).swapaxes(0, 1)
        self._sums[:, rows] += seen
        self._counts[rows] += 1
        return self._objective.sign * self._objective.value(*seen)

    def pooled(self, row: int) -> float:
        """From zone means over all runs, as noise inflates the worst zone of any one run."""
        return float(self._objective.value(*self._sums[:, [row]] / self._counts[row])[0])
