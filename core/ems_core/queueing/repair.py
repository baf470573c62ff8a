"""The machine-repair queue: only working machines fail.

D. Usanov, Emergency Response Networks (2020), section 4.8.2. `load` is one working machine's
failure rate times the mean time that a failure keeps an engineer busy (lambda / mu-hat).
"""

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.queueing.incidents import mean_repair
from ems_core.scenario import Scenario
from ems_core.travel.reach import response_minutes


def broken_chances(machines: int, engineers: int, load: float) -> Floats:
    """The share of time with 0, 1, ... `machines` machines broken (4.21, 4.22)."""
    broken = np.arange(1, machines + 1)
    repairing = np.maximum(np.minimum(broken, engineers), 1e-300)
    steps = np.log(max(load, 1e-300)) + np.log(machines - broken + 1) - np.log(repairing)
    # The steps only fall, so sums outwards from the likeliest state lose no digits near it.
    peak = int((steps > 0).sum())
    below = -np.cumsum(steps[:peak][::-1])[::-1]
    weights = np.exp(np.concatenate([below, [0.0], np.cumsum(steps[peak:])]))
    chances: Floats = weights / weights.sum()
    return chances


def busy_chances(machines: int, engineers: int, load: float) -> Floats:
    """The share of time with 0, 1, ... `engineers` engineers busy (4.23)."""
    busy = np.minimum(np.arange(machines + 1), engineers)
    weights = broken_chances(machines, engineers, load)
    return np.bincount(busy, weights, engineers + 1).astype(float)


def rank_chances(machines: int, engineers: int, load: float) -> Floats:
    """The chance that the first free engineer is the 1st, 2nd, ... in a fixed order (4.27)."""
    return first_free_chances(busy_chances(machines, engineers, load))


def first_free_chances(by_number_busy: Floats) -> Floats:
    """Rank chances, if all sets of busy engineers of one size are equally likely (4.25)."""
    engineers = len(by_number_busy) - 1
    busy, all_busy_so_far = np.arange(engineers + 1), by_number_busy
    chances = np.zeros(engineers)
    for rank in range(engineers):
        left = engineers - rank
        chances[rank] = all_busy_so_far @ (engineers - busy) / left
        all_busy_so_far = all_busy_so_far * np.maximum(busy - rank, 0) / left
    return chances


def guessed_busy_minutes(scenario: Scenario) -> float:
    """A first guess at the time from dispatch to the end of the repair.

    The thesis starts from the target plus the repair. Contracts often allow far longer than any
    drive, so the drive is here twice that from the nearest base, and the target at most.
    """
    nearest = response_minutes(scenario)[scenario.capacities > 0].min(axis=0, initial=np.inf)
    reached = np.where(np.isfinite(nearest), nearest, scenario.target_minutes)
    drive = np.maximum(reached, np.minimum(2 * reached, scenario.target_minutes))
    return float(scenario.demand_shares @ drive + mean_repair(scenario))


def network_queue(scenario: Scenario, busy_minutes: float | None = None) -> tuple[int, int, float]:
    """Machines, engineers and load, as if every machine that can fail had the mean rate."""
    machines = max(1, int((scenario.demand_shares > 0).sum()))
    minutes = guessed_busy_minutes(scenario) if busy_minutes is None else busy_minutes
    rate = scenario.settings.demand.calls_per_hour / 60 / machines
    return machines, len(scenario.fleet), rate * minutes


def network_rank_chances(scenario: Scenario, busy_minutes: float | None = None) -> Floats:
    """`rank_chances` for the scenario's whole fleet."""
    return rank_chances(*network_queue(scenario, busy_minutes))
