"""Several plans and today's, simulated on the same calls."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.scenario import Scenario
from ems_core.simulation.measures.summary import Measures
from ems_core.simulation.plan import Plan
from ems_core.simulation.runs import Effort, simulate
from ems_core.simulation.world import world_of
from ems_core.tuning.siting.sites import Sites

_GROUP, _LARGE_GROUP = 7, 2


class Variant(NamedTuple):
    scenario: Scenario
    errors: list[str]  # why it cannot be simulated


@dataclass
class Trials:
    """Both dictionaries are by an option's place. One that a stop cut off is in neither."""

    today: Measures | None = None
    measures: dict[int, Measures] = field(default_factory=dict)
    unfit: dict[int, str] = field(default_factory=dict)  # why it cannot work


def try_out(
    sites: Sites,
    count: int,
    variant_at: Callable[[int], Variant],
    effort: Effort,
    deadline: Deadline,
) -> Trials:
    """Makes and simulates `count` variants of today's scenario.

    A few go at a time, as each holds its own travel times. A stop keeps the groups done.
    """
    # The winner is reported on other calls than these, which flatter it.
    effort = replace(effort, seed=effort.seed + 1)
    scenario, progress, trials = sites.scenario, deadline.progress, Trials()
    size = _LARGE_GROUP if sites.is_large else _GROUP
    with suppress(Cancelled):
        for start in range(0, count, size):
            variants: dict[int, Scenario] = {}
            for at in range(start, min(start + size, count)):
                progress.check()
                if len(variants) > 1 and deadline.over:
                    break
                variant, errors = variant_at(at)
                if errors:
                    trials.unfit[at] = errors[0]
                else:
                    variants[at] = variant
                    world_of(variant)  # slow in a large region, so made between looks at Cancel
            stage = progress.part(start / count, min((start + size) / count, 1))
            each = [scenario, *variants.values()]
            first, *rest = simulate(each, [Plan()] * len(each), effort, deadline.part(1, stage))
            trials.today = trials.today or first
            if first.calls == trials.today.calls:
                light = (replace(measures, scenario=scenario) for measures in rest)
                trials.measures.update(zip(variants, light, strict=True))
            if trials.measures and deadline.over:
                break
    return trials
