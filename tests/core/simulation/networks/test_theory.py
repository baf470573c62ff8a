"""The simulator against the machine-repair queue's formulas, with no driving."""

from math import comb, exp, factorial

import numpy as np
import pytest

from ems_core.base.progress import Progress
from ems_core.checks import find_problems
from ems_core.examples.networks import random_network
from ems_core.queueing.load import busy_by_type
from ems_core.scenario import Scenario, Settings, Station, Unit, Zone
from ems_core.simulation.engines.compiled import run_compiled
from ems_core.simulation.kernels import tally
from ems_core.simulation.measures.tallies import tally_run
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.operation import operation_of
from ems_core.simulation.world import probes_of, world_of
from tests.core.simulation.worlds import measured, stream_of


def workshop(rates, engineers, repair, target=10, **response):
    """Machines with these failure rates a minute, all at the base."""
    settings = {
        "service": "maintenance",
        "demand": {"calls_per_hour": 60 * sum(rates)},
        "response": {"target_minutes": target, **response},
        "work": {"on_scene": repair},
    }
    return Scenario(
        stations=(Station(id="B", x=0, y=0),),
        zones=tuple(Zone(id=f"M{n}", x=0, y=0, demand=rate) for n, rate in enumerate(rates)),
        fleet=tuple(Unit(id=f"E{n}", station="B") for n in range(engineers)),
        settings=Settings.parse(settings),
    )


def chances_down(machines, engineers, load):
    weights = [
        comb(machines, n)
        * load**n
        * (
            1
            if n <= engineers
            else factorial(n) / factorial(engineers) / engineers ** (n - engineers)
        )
        for n in range(machines + 1)
    ]
    return np.array(weights) / sum(weights)


def formulas(machines, engineers, rate, repair, target):
    """M/M/c//K. A failure sees the other K - 1 machines, and waits an Erlang time."""
    down = chances_down(machines, engineers, rate * repair) @ np.arange(machines + 1)
    seen, speed = chances_down(machines - 1, engineers, rate * repair), engineers / repair
    late = beyond = 0.0
    for n in range(engineers, machines):
        phases = n - engineers + 1
        done = [exp(-speed * target) * (speed * target) ** k / factorial(k) for k in range(phases)]
        late += seen[n] * sum(done)
        beyond += seen[n] * sum(p * (phases - k) / speed for k, p in enumerate(done))
    throughput = rate * (machines - down)
    return {
        "machines_down": down,
        "availability": 1 - down / machines,
        "mean_response_minutes": down / throughput - repair,
        "waited_share": seen[engineers:].sum(),
        "late_share": late,
        "minutes_beyond_target": beyond,
        "busy_fraction": throughput * repair / engineers,
    }


def assert_agrees(measures, name, value):
    """Within two half-widths, about four standard errors, of an interval that is narrow."""
    found = measures.estimate(name)
    assert abs(found.value - value) <= found.high - found.low <= 0.12 * value, name


QUEUES = [
    (5, 1, 0.01, 15, 10),
    (12, 3, 0.01, 25, 10),
    (40, 4, 0.01, 20, 80),  # twice the work that an endless source could be given
    (30, 2, 1 / 20_000, 900, 1200),  # responses take days
]


@pytest.mark.parametrize("queue", QUEUES)
def test_the_machine_repair_queue(queue):
    machines, engineers, rate, repair, target = queue
    scenario = workshop([rate] * machines, engineers, {"mean": repair}, target)
    measures, expected = measured(scenario, calls=400_000), formulas(*queue)
    for name, value in expected.items():
        assert_agrees(measures, name, value)
    throughput = rate * machines * expected["availability"]
    assert measures.calls / measures.days / 1440 == pytest.approx(throughput, rel=0.01)
    assert measures.calls == pytest.approx(400_000, rel=0.01)
    assert (
        measures.by("zone", "calls").sum() == measures.by("hour", "calls").sum() == measures.calls
    )
    assert busy_by_type(scenario)[0] == pytest.approx(min(expected["busy_fraction"], 0.95))
    assert all(problem.severity != "error" for problem in find_problems(scenario))
    tail = formulas(machines, engineers, rate, repair, measures.percentile(0.95))["late_share"]
    assert tail == pytest.approx(0.05, rel=0.1)


def test_short_runs_of_a_congested_network_are_warmed_up():
    queue = (150, 2, 0.002, 20, 10)
    measures = measured(workshop([0.002] * 150, 2, {"mean": 20}), calls=4000)
    assert_agrees(measures, "machines_down", formulas(*queue)["machines_down"])


def test_with_an_engineer_each_only_the_mean_repair_time_matters():
    rates = np.array([0.002, 0.01, 0.03, 0.1])
    scenario = workshop(
        rates.tolist(), 4, {"distribution": "lognormal", "median": 20 / exp(0.5), "sigma": 1}
    )
    measures, working = measured(scenario), 1 / (1 + 20 * rates)
    assert measures.availability_by_machine == pytest.approx(working, abs=0.006)
    assert_agrees(measures, "availability", working.mean())
    shares = measures.by("zone", "calls") / measures.calls
    assert shares == pytest.approx(rates * working / (rates @ working), abs=0.005)
    assert measures.value("waited_share") == 0


def test_an_outsider_repairs_what_finds_no_engineer():
    """With an outsider who comes at once, the machines are independent again."""
    aid = {"when_all_busy": "mutual-aid", "mutual_aid_minutes": 1e-6}
    measures = measured(workshop([0.02] * 8, 1, {"mean": 25}, **aid))
    assert measures.value("lost_share") > 0.5
    assert_agrees(measures, "availability", 1 / 1.5)


def test_the_chance_of_lateness_that_tuning_uses_counts_working_machines():
    scenario = random_network(15, 4, 8, failure_rate=0.015)
    stream, operation = stream_of(scenario, 1, 150_000), operation_of(scenario, Plan())
    state = run_compiled(world_of(scenario), operation, stream, Progress(), probes_of(scenario))
    sums = tally_run(scenario, stream, state).sums[0]
    assert sums[tally.RISK] == pytest.approx(sums[tally.LATE], rel=0.01)
