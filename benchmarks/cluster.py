"""What a cluster costs: the same work on threads, and on as many local worker processes."""

from collections.abc import Callable
from functools import partial
from threading import Timer
from time import perf_counter

from ems_core import Progress, load_scenario
from ems_core.base.deadline import Deadline
from ems_core.base.executor import core_count, map_in_order, running_on
from ems_core.examples import EXAMPLES
from ems_core.scenario import Scenario
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.operation import operation_of
from ems_core.simulation.runs import Effort, simulate
from ems_core.tuning.race import Track


def replications(scenario: Scenario) -> object:
    return simulate(scenario, [Plan()], Effort(calls=2_000_000), Deadline(1e9))[0].calls


def race(scenario: Scenario) -> object:
    entrants = [operation_of(scenario, Plan()) for _ in range(16)]
    return Track(scenario, Plan(), 1, None, Deadline(600)).race(entrants, 4)[1].tolist()


def round_trips() -> object:
    return [list(map_in_order(abs, [1], None, Deadline(600))) for _ in range(20)]


def seconds_of(work: Callable[[], object], scheduler: str | None) -> float:
    with running_on(scheduler, Progress(), at_once=True):
        began = perf_counter()
        work()
        return perf_counter() - began


def seconds_to_cancel(scenario: Scenario, scheduler: str) -> float:
    progress = Progress()
    with running_on(scheduler, progress, at_once=True):
        began = perf_counter()
        Timer(3, progress.cancel).start()
        simulate(scenario, [Plan()], Effort(calls=10**9), Deadline(600, progress))
    return perf_counter() - began - 3


def main() -> None:
    try:
        from distributed import LocalCluster
    except ImportError:
        print('Skipped: this needs the extra "cluster".')
        return
    scenario = load_scenario(f"example:{next(iter(EXAMPLES))}")
    with LocalCluster(
        n_workers=core_count(),
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as cluster:
        places = None, cluster.scheduler_address
        for name, job in (("2 million calls", replications), ("A race of 16 plans", race)):
            rounds = [[seconds_of(partial(job, scenario), at) for at in places] for _ in range(2)]
            here, there = map(min, zip(*rounds, strict=True))
            print(f"{name}: threads {here:.2f} s, cluster {there:.2f} s ({there / here:.2f} times)")
        print(f"One round trip: {seconds_of(round_trips, places[1]) / 20 * 1000:.0f} ms")
        print(f"Cancel: {seconds_to_cancel(scenario, places[1]):.2f} s")
        began = perf_counter()
        seconds_of(list, places[1])
        print(f"Connecting and closing: {perf_counter() - began:.2f} s")


if __name__ == "__main__":
    main()
