"""Simulates plans on the same calls, in independent batches on all cores."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import repeat
from threading import Event
from time import perf_counter
from typing import Literal

import numpy as np

from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.base.executor import map_in_order
from ems_core.base.progress import Progress
from ems_core.scenario import Scenario, Station, Unit, Zone
from ems_core.scenario.learned import LearnedPolicy
from ems_core.simulation.calls import (
    Stream,
    draw_stream,
    draws_per_call,
    randoms,
    recorded_stream,
    warm_up_calls,
)
from ems_core.simulation.engines.compiled import fresh_state, linked_engine, run_compiled
from ems_core.simulation.kernels.board.engine import advance_moving_up
from ems_core.simulation.kernels.deciding import decide_from_python
from ems_core.simulation.measures.summary import Measures
from ems_core.simulation.measures.tallies import Extra, Tally, tally_run
from ems_core.simulation.pacing import share_that_fits, shortened
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.learner import fresh_learner
from ems_core.simulation.policies.operation import operation_of
from ems_core.simulation.policies.registry import DISPATCHES, RELOCATIONS, is_live
from ems_core.simulation.policies.relocation import move_up
from ems_core.simulation.warm import warm_up
from ems_core.simulation.world import NO_PROBES, world_of

_FEWEST_BATCHES = 20
_BATCH_CALLS = 25_000  # small enough for the processor's cache
Batch = tuple[list[Tally], list[float]]  # for each plan: its tally, and the seconds it took


@dataclass(frozen=True)
class Effort:
    """Which calls are simulated, and how. The answer depends on neither `workers` nor `engine`."""

    calls: int = 200_000
    seed: int = 1
    workers: int | None = None
    engine: Literal["compiled", "simpy"] = "compiled"
    replay: bool = False  # the scenario's recorded calls, instead of `calls` drawn ones
    extras: tuple[Extra, ...] = ()

    @property
    def batches(self) -> int:
        return 1 if self.replay else max(_FEWEST_BATCHES, -(-self.calls // _BATCH_CALLS))

    def stream(
        self,
        scenario: Scenario,
        batch: int,
        warm_up: int,
        draws: float | None = None,
        share: float = 1.0,
    ) -> Stream:
        random = randoms(self.seed, "report", batch)
        if self.replay:
            return recorded_stream(scenario, random)
        calls, warm_up = shortened((self.calls + batch) // self.batches, warm_up, share)
        return draw_stream(scenario, random, calls, warm_up, draws)


def simulate(
    scenarios: Scenario | Sequence[Scenario],
    plans: Sequence[Plan],
    effort: Effort,
    deadline: Deadline,
) -> list[Measures]:
    """Each plan, in the one scenario or in its own.

    When the time is up or the work is cancelled, the batches done so far are the answer.
    """
    progress = deadline.progress
    each = [scenarios] * len(plans) if isinstance(scenarios, Scenario) else scenarios
    unwanted = Event()  # ends the batches that are still running
    halting = progress.unless(unwanted.is_set)
    work = _batch_work(each, plans, effort, progress, halting)
    if any(plan.learned for plan in plans):
        warm_up(progress, learned=True)
    for live in {is_live(plan) and effort.engine == "compiled" for plan in plans}:
        load_kernels(progress, live=live)
    # A policy in plain Python may count its calls, so it is given no trial run.
    paced = effort.engine == "compiled" and not effort.replay
    part = share_that_fits(partial(work, 0), deadline.seconds_left) if paced else 1.0
    work = partial(work, share=part)
    totals: list[Tally] = []
    shares, began = np.zeros(len(plans) + 1), perf_counter()
    try:
        batches = map_in_order(work, range(effort.batches), effort.workers, deadline)
        for done, batch in enumerate(batches, 1):
            for total, tally in zip(totals, batch[0], strict=False):
                total.add(tally)
            totals, shares = totals or batch[0], shares + batch[1]
            progress.report(done / effort.batches, "Simulating")
            if done > 1 and deadline.over:
                unwanted.set()
                break
    except Cancelled:
        if not totals or len(totals[0].batches) < 2:
            raise
    seconds = (perf_counter() - began) * shares[:-1] / shares[-1]
    return list(map(Measures, each, totals, seconds.tolist(), repeat(part < 1)))


def _batch_work(
    each: Sequence[Scenario],
    plans: Sequence[Plan],
    effort: Effort,
    progress: Progress,
    halting: Progress | None = None,
) -> Callable[..., Batch]:
    """The work of one batch, or of a share of it. Its last time is that of all plans together."""
    operations = [operation_of(*pair, progress) for pair in zip(each, plans, strict=True)]
    worlds = list(map(world_of, each))
    # Variants count the same draws, or their differences would not be paired.
    warm, draws = max(map(warm_up_calls, each)), float(np.median(list(map(draws_per_call, each))))
    pieces = _FEWEST_BATCHES if effort.replay else 1
    progress = halting or progress

    def work(batch: int, share: float = 1.0) -> Batch:
        tallies, seconds, began = [], [], perf_counter()
        for place, (scenario, world, operation) in enumerate(
            zip(each, worlds, operations, strict=True)
        ):
            progress.check()  # drawing the calls cannot be interrupted
            started = perf_counter()
            if not place or scenario is not each[place - 1]:
                stream = effort.stream(scenario, batch, warm, draws, share)
                drawing, started = perf_counter() - started, perf_counter()
            if effort.engine == "simpy":
                from ems_core.simulation.engines.simpy_run import run_simpy

                state = run_simpy(scenario, plans[place], stream, progress).state
            else:
                state = run_compiled(world, operation, stream, progress)
            tallies.append(tally_run(scenario, stream, state, extras=effort.extras, batches=pieces))
            seconds.append(drawing + perf_counter() - started)
        return tallies, [*seconds, perf_counter() - began]

    return work


def load_kernels(progress: Progress, *, live: bool = False) -> None:
    """Wait until the kernels are compiled, then read them into this process."""
    warm_up(progress, live=live)
    exercise_kernels(live)


@cache
def exercise_kernels(live: bool) -> None:
    """Run a few calls, which compiles the kernels or reads them from disk."""
    scenario = _smallest_scenario()
    plans = [
        Plan(relocation=name)
        for name, policy in RELOCATIONS.items()
        if policy.live == live and not policy.runs_as
    ]
    if not live:
        plans += [Plan(dispatch=name) for name in DISPATCHES]
    _batch_work([scenario] * len(plans), plans, Effort(calls=100), Progress())(0)


def exercise_learned() -> None:
    scenario = _smallest_scenario()
    scenario = scenario.changed(settings=scenario.settings.changed(service="maintenance"))
    plan = Plan(
        learned=LearnedPolicy(weights={}, lateness_minutes=1, longest_wait=1, busy_minutes=1)
    )
    _batch_work([scenario], [plan], Effort(calls=100), Progress())(0)
    operation = operation_of(scenario, plan)
    assert operation.network is not None
    decide_from_python(fresh_learner(operation.network, operation.units), 0, 0)


def exercise_move_ups() -> None:
    scenario = _smallest_scenario()
    operation = operation_of(scenario, Plan(relocation=move_up.MODEL.name))
    assert operation.move_ups is not None
    stream, board = Effort(calls=100).stream(scenario, 0, 0), operation.move_ups.new_board()
    world, state = world_of(scenario), fresh_state(operation, stream)
    given, _ = linked_engine(world, operation.policy, NO_PROBES, stream.requests, state)
    advance_moving_up(*given, 0, board)


def _smallest_scenario() -> Scenario:
    return Scenario(
        stations=(Station(id="1", x=0, y=0),),
        zones=(Zone(id="1", x=1000, y=0),),
        fleet=(Unit(id="1", station="1"), Unit(id="2", station="1")),
    )
