"""Several plans and today's, simulated on the same calls."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ems_core.base.arrays import Ints
from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.scenario import Scenario
from ems_core.simulation.measures.summary import Measures
from ems_core.simulation.plan import Plan
from ems_core.simulation.runs import simulate
from ems_core.simulation.world import world_of
from ems_core.studies.shared.operating import SimulationParameters
from ems_core.studies.shared.plans import effort_of
from ems_core.studies.shared.siting.sites import Sites, errors_of

_GROUP, _LARGE_GROUP = 7, 2


@dataclass
class Trials:
    """Both dictionaries are by an option's place. One that a stop cut off is in neither."""

    today: Measures | None = None
    measures: dict[int, Measures] = field(default_factory=dict)
    unfit: dict[int, str] = field(default_factory=dict)  # why it cannot work


def try_out(
    sites: Sites,
    options: Sequence[tuple[Ints, int | None]],
    parameters: SimulationParameters,
    deadline: Deadline,
) -> Trials:
    """An option is a plan, and the station that it closes.

    A few go at a time, as each holds its own travel times. A stop keeps the groups done.
    """
    # The winner is reported on other calls than these, which flatter it.
    effort = replace(effort_of(parameters), seed=parameters.seed + 1)
    scenario, progress, trials = sites.scenario, deadline.progress, Trials()
    size = _LARGE_GROUP if sites.is_large else _GROUP
    with suppress(Cancelled):
        for start in range(0, len(options), size):
            variants: dict[int, Scenario] = {}
            for at, (plan, closing) in enumerate(options[start : start + size], start):
                progress.check()
                if len(variants) > 1 and deadline.over:
                    break
                variant = sites.proposal(plan, closing).applied(scenario)
                if errors := errors_of(variant):
                    trials.unfit[at] = errors[0]
                else:
                    variants[at] = variant
                    world_of(variant)  # slow in a large region, so made between looks at Cancel
            stage = progress.part(start / len(options), min((start + size) / len(options), 1))
            each = [scenario, *variants.values()]
            first, *rest = simulate(each, [Plan()] * len(each), effort, deadline.part(1, stage))
            trials.today = trials.today or first
            if first.calls == trials.today.calls:
                light = (replace(measures, scenario=scenario) for measures in rest)
                trials.measures.update(zip(variants, light, strict=True))
            if trials.measures and deadline.over:
                break
    return trials
