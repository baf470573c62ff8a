"""The classic models on a scenario's sites, and MEXCLP with a simulated busy fraction."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.base.errors import Cancelled, InputError
from ems_core.location import classic
from ems_core.location.choices import Choices, Located
from ems_core.location.rehoming import rehomed
from ems_core.scenario import Scenario
from ems_core.simulation.plan import Plan
from ems_core.simulation.runs import Effort, simulate
from ems_core.travel.legs import station_minutes
from ems_core.tuning.siting.sites import Sites

_ROUNDS = 6
_MOST_CALLS = 40_000  # for each round


def solve_classic(
    model: str, sites: Sites, choices: Choices, deadline: Deadline, busy: float
) -> Located:
    minutes, system = station_minutes(sites.wide), sites.system
    shares, covers = system.shares, system.covers
    try:
        return classic.solve(model, minutes, shares, covers, choices, deadline, busy=busy)
    except classic.Unserved as error:
        raise InputError(error.naming([zone.label for zone in sites.wide.zones])) from None


def with_simulated_busy(
    sites: Sites,
    choices: Choices,
    effort: Effort,
    errors_of: Callable[[Scenario], list[str]],
    deadline: Deadline,
) -> tuple[Located, float]:
    """MEXCLP, solved again with the busy fraction of its own plan until a plan comes back.

    It also ends at a plan that has errors, as that cannot be simulated.
    """
    busy = sites.expected_busy
    seen: set[bytes] = set()
    located = solve_classic("mexclp", sites, choices, deadline, busy)
    effort = Effort(min(effort.calls, _MOST_CALLS), effort.seed + 1, effort.workers)
    quiet = Deadline(NO_LIMIT, deadline.progress.silent())
    with suppress(Cancelled):
        while located.plan.tobytes() not in seen and len(seen) < _ROUNDS and not deadline.over:
            seen.add(located.plan.tobytes())
            trial = rehomed(sites.wide, located.plan, sites.unit_type, by_shift=True)
            if errors_of(trial):
                break
            by_unit = simulate(trial, [Plan()], effort, quiet)[0].busy_by_unit
            found = min(float(np.mean(by_unit[sites.own])), 0.95)
            located, busy = solve_classic("mexclp", sites, choices, deadline, found), found
    return located, busy
