"""Dispatch plans beside closest-first in the simulator, on the same calls."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from ems_core.base.deadline import Deadline
from ems_core.dispatch.build import Problem
from ems_core.dispatch.model import Choose
from ems_core.simulation.calls import warm_up_calls
from ems_core.simulation.dispatch_plans.run import PlanPolicy, run_plan
from ems_core.simulation.engines.compiled import run_compiled
from ems_core.simulation.measures.summary import Measures
from ems_core.simulation.measures.tallies import Tally, tally_run
from ems_core.simulation.pacing import share_that_fits
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.operation import operation_of
from ems_core.simulation.runs import Effort, load_kernels
from ems_core.simulation.time_left import in_batches
from ems_core.simulation.world import world_of


@dataclass(frozen=True)
class Check:
    closest: Measures
    plans: list[Measures]
    departed: list[float]  # for each plan, the share of calls that did not get the closest
    effort: Effort


def check_dispatch(
    problem: Problem, plans: Sequence[Choose], closest: Choose, effort: Effort, deadline: Deadline
) -> Check:
    scenario, progress = problem.scenario, deadline.progress
    world, operation = world_of(scenario), operation_of(scenario, Plan())
    layout = problem.stations, problem.model.units, problem.areas, problem.reachable
    policies = [PlanPolicy(choose, closest, *layout) for choose in plans]
    warm_up = warm_up_calls(scenario)

    def work(batch: int, share: float) -> list[tuple[Tally, int]]:
        stream = effort.stream(scenario, batch, warm_up, share=share)
        runs = [(run_compiled(world, operation, stream, progress), 0)]
        runs += [run_plan(world, operation, stream, policy, progress) for policy in policies]
        return [(tally_run(scenario, stream, state), departed) for state, departed in runs]

    load_kernels(progress.part(0, 0))  # so that the trial runs do not time the compiler
    part = share_that_fits(partial(work, 0), deadline.seconds_left)
    # One worker, as the plans are asked in Python.
    first, *rest = in_batches(partial(work, share=part), effort.batches, 1, deadline, least=2)
    for batch in rest:
        for (total, _), (tally, _) in zip(first, batch, strict=True):
            total.add(tally)
    measures = [Measures(scenario, total, 0.0, part < 1) for total, _ in first]
    counts = [sum(batch[at][1] for batch in (first, *rest)) for at in range(1, len(first))]
    return Check(measures[0], measures[1:], [n / measures[0].calls for n in counts], effort)
