"""Expected covered demand, and the home bases that make it largest.

D. Usanov, Emergency Response Networks (2020), equations 4.28 and 4.29. Machines count by their
failure rates, each against its own target.
"""

from dataclasses import replace

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.location.choices import Choices
from ems_core.location.classic.covering import GAP, most_covered
from ems_core.location.classic.limits import check_units
from ems_core.location.classic.search import climb, travel
from ems_core.queueing.repair import network_rank_chances
from ems_core.scenario import Scenario
from ems_core.solver.coverage import Coverage, covering
from ems_core.travel.reach import on_time, response_minutes


def engineers_by_base(scenario: Scenario) -> Ints:
    return np.bincount(scenario.homes, minlength=len(scenario.stations))


def engineers_in_reach(scenario: Scenario) -> Ints:
    """By machine: how many engineers reach it in time from their home bases."""
    reach: Ints = engineers_by_base(scenario) @ on_time(scenario, response_minutes(scenario))
    return reach


def covered_by_machine(scenario: Scenario, busy_minutes: float | None = None) -> Floats:
    """The chance that a failure of each machine finds an engineer free within reach."""
    chances = np.append(0.0, network_rank_chances(scenario, busy_minutes).cumsum())
    return chances[engineers_in_reach(scenario)]


def expected_covered(scenario: Scenario, busy_minutes: float | None = None) -> float:
    """Expected covered demand (4.28), with the engineers at their home bases."""
    return float(scenario.demand_shares @ covered_by_machine(scenario, busy_minutes))


def best_counts(
    scenario: Scenario, busy_minutes: float, deadline: Deadline, max_changes: int | None = None
) -> tuple[Ints, float]:
    """Engineers by base (4.29), and an expected covered demand that no allocation exceeds.

    Of equally good allocations it takes today's, or else one with short drives.
    """
    today, coverage = engineers_by_base(scenario), _coverage(scenario, busy_minutes)
    choices = Choices(len(scenario.fleet), 0 * today, scenario.capacities, today, max_changes)
    check_units(choices)
    counts, bound = most_covered(coverage, choices, deadline.part(0.9))
    if choices.allows(today) and coverage.values(today) >= coverage.values(counts) - GAP:
        return today, bound
    drives = travel(response_minutes(scenario), scenario.demand_shares)
    return climb(drives, counts, choices, deadline, keeping=coverage), bound


def _coverage(scenario: Scenario, busy_minutes: float) -> Coverage:
    ranks = network_rank_chances(scenario, busy_minutes)
    covers = on_time(scenario, response_minutes(scenario))
    busy = max(1 - float(ranks[0]), 1e-12)
    return replace(covering(covers, scenario.demand_shares, busy, covers[:0]), ranks=ranks)
