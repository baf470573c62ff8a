"""A service network's figures by a short simulation, quickly enough to follow an edit.

No formula will do: engineers are often sent on from a machine far from their base, which can
double the share late, and can turn a backlog into a lasting jam.
"""

from math import isfinite

from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.queueing.today import Headline
from ems_core.scenario import Scenario
from ems_core.simulation.plan import Plan
from ems_core.simulation.runs import Effort, simulate
from ems_core.simulation.warm import warm_up

_FAILURES = 20_000  # always with the same seed, so an edit's effect is not lost in chance
_SECONDS = 2.0
_MOST_MACHINES = 1500


def simulated_headline(scenario: Scenario, progress: Progress) -> Headline:
    if len(scenario.zones) > _MOST_MACHINES:
        raise InputError("The network is too large. Simulate instead.")
    warm_up(progress)  # compiling happens once, so it is not held against the limit
    effort = Effort(calls=_FAILURES, workers=1)
    (measures,) = simulate(scenario, [Plan()], effort, Deadline(_SECONDS, progress))
    progress.check()
    late, mean, busy, lost = (float(measures.value(key)) for key in Headline._fields)
    return Headline(late, mean if isfinite(mean) else None, busy, lost)
