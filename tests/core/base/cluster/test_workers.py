"""Work in other processes gives what threads give, also when one of them dies."""

import json
import os
import threading

import distributed
import numba
import numpy as np
import psutil
import pytest

from ems_core import Cancelled, InputError, Progress, run_study
from ems_core.base.cluster import spread, worker
from ems_core.base.cluster.connection import Connection
from ems_core.base.deadline import Deadline
from ems_core.base.executor import map_on_threads
from ems_core.examples.parts import random_parts_network
from ems_core.maintenance.learning.tune import tune
from ems_core.simulation.kernels.calling import UNLINKED
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.operation import operation_of
from ems_core.simulation.runs import Effort, simulate
from ems_core.simulation.world import world_of
from ems_core.studies.learn.parameters import LearnParameters
from ems_core.studies.learn.run import starting_point
from ems_core.tuning.race import OutOfTime, Track
from ems_desktop.cli import main
from tests.core.base.cluster.local import endless, local_cluster, mapped, on, process_id
from tests.core.maintenance.learned import QUICK, small_network
from tests.core.travel.test_roads import RING, town
from tests.regions import small_region

REGION = small_region()
FIRES = small_region(units=6, demand={"calls_per_hour": 1, "sizes": [0.7, 0.1, 0.2]})
PARTS = random_parts_network(3, 2, 3, levels=3, load=0.4, seed=4)
STUDIES = [
    ("simulate", REGION, {"calls": 5000}),
    ("simulate", REGION, {"calls": 400, "engine": "simpy"}),
    ("table", REGION, {"calls": 2000}),
    ("sweep", REGION, {"calls": 2000, "smallest_fleet": 5, "largest_fleet": 6}),
    ("major-incidents", FIRES, {"years": 0.2, "willingness_range": []}),
    ("risk-map", FIRES, {"incidents": 5}),
    ("dispatch", REGION, {"policy": "osia", "calls": 1000}),
    ("dispatch", REGION, {"policy": "optimal", "calls": 1000}),
    ("locate", small_region(units=3, stations=3), {"model": "p1", "evaluation": "simulation"}),
    ("parts", PARTS, {"method": "rule", "runs": 4}),
]


@pytest.fixture(scope="module")
def cluster():
    with local_cluster(2, processes=True) as cluster:
        yield cluster


@pytest.fixture
def client(cluster):
    with distributed.Client(cluster, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
        yield client


@pytest.fixture
def sent(monkeypatch):
    """The parcels of every task, which shows that the cluster was really used."""
    tasks, submit = [], Connection.submit

    def noted(self, order, parcels):
        tasks.append(parcels)
        return submit(self, order, parcels)

    monkeypatch.setattr(Connection, "submit", noted)
    return tasks


def untimed(value):
    if isinstance(value, dict):
        clocked = ("seconds", "created")
        return {key: untimed(part) for key, part in value.items() if not key.endswith(clocked)}
    return list(map(untimed, value)) if isinstance(value, list) else value


@pytest.mark.parametrize(("name", "scenario", "settings"), STUDIES, ids=[s[0] for s in STUDIES])
@pytest.mark.usefixtures("short_searches")
def test_a_study_gives_what_threads_give(cluster, sent, name, scenario, settings):
    here = run_study(name, scenario, **settings)
    assert not sent
    there = run_study(name, scenario, scheduler=cluster.scheduler_address, **settings)
    assert sent
    assert untimed(there.data) == untimed(here.data)
    assert there.layers == here.layers
    assert there.provenance.parameters == here.provenance.parameters
    assert cluster.scheduler_address not in there.model_dump_json()


def test_a_race_is_the_same_and_its_scenario_is_sent_once(cluster, sent):
    def race():
        track = Track(REGION, Plan(), 3, None, Deadline(600))
        track.measure_areas(4)
        plans = [Plan(), Plan(divert=True), Plan(dispatch="coverage"), Plan(dispatch="wait-known")]
        order, scores = track.race([operation_of(REGION, plan) for plan in plans], 4)
        return order, scores.tolist(), track.spent

    with on(cluster):
        there = race()
    assert there == race()
    assert len(sent) > len({id(parcel) for task in sent for parcel in task}) == 2


@pytest.mark.parametrize("tuner", ["racing", "genetic", "tabu"])
def test_learning_is_the_same(cluster, sent, tuner):
    network = small_network()
    start = starting_point(network, LearnParameters.parse(QUICK | {"tuner": tuner}), 25.0)
    with on(cluster):
        there = tune(network, start, Deadline(600))
    assert sent
    assert there == tune(network, start, Deadline(600))


def test_the_command_takes_a_scheduler_and_a_scenario_with_roads(cluster, sent, tmp_path, capsys):
    town(tmp_path, RING, [(4000, 0), (0, 3000)])
    files = [f"--{name}={tmp_path / name[0]}.csv" for name in ("stations", "zones", "roads")]
    answers = []
    for more in ([], ["--scheduler", cluster.scheduler_address.removeprefix("tcp://")]):
        assert main(["simulate", *files, "--units=9", "--calls=2000", "--json", *more]) == 0
        answers.append(untimed(json.loads(capsys.readouterr().out)))
    assert sent
    assert answers[0] == answers[1]


def test_kernels_meet_the_types_that_they_were_compiled_for(cluster):
    network, large = small_network(), small_region(zones=3000)
    operation = operation_of(large, Plan(relocation="dmexclp"))
    values = [
        world_of(large),
        world_of(network),
        operation.policy._replace(kernels=UNLINKED),
        operation.units,
        np.ones((3, 4)).T,
    ]
    with on(cluster):
        there = list(mapped(lambda value: str(numba.typeof(value)), values))
    assert there == [str(numba.typeof(value)) for value in values]


def test_every_worker_takes_part_but_shared_memory_stays_here(cluster, client):
    with on(cluster):
        assert set(mapped(process_id, range(20))) == set(client.run(os.getpid).values())
        assert set(map_on_threads(process_id, range(4), None)) == {os.getpid()}
    assert set(mapped(process_id, range(4))) == {os.getpid()}


def test_bad_input_met_on_a_worker_comes_back_in_its_turn(cluster):
    def work(item):
        if item >= 40:
            raise InputError(f"Row {item} is bad.")
        return item

    answers = []
    with on(cluster), pytest.raises(InputError) as raised:
        answers.extend(mapped(work, range(99)))
    assert (answers, str(raised.value)) == (list(range(40)), "Row 40 is bad.")


def test_cancel_frees_the_workers(cluster, client):
    progress = Progress()
    with on(cluster, progress), pytest.raises(Cancelled):
        threading.Timer(0.5, progress.cancel).start()
        list(mapped(endless(progress), range(9)))
    free = [client.submit(abs, -1, workers=name, pure=False) for name in client.nthreads()]
    assert [future.result(timeout=20) for future in free] == [1, 1]


def test_cancel_keeps_the_batches_done(cluster):
    def listen(share, text):
        if text == "Simulating" and share > 0.01:
            progress.cancel()

    progress = Progress(listen)
    address = cluster.scheduler_address
    result = run_study("simulate", REGION, calls=50_000_000, scheduler=address, progress=progress)
    assert 0 < result.data["calls"] < 5_000_000


def test_time_limits_hold_while_the_workers_are_busy_with_other_things(cluster, client):
    release = distributed.Event(client=client)
    names = client.nthreads()
    busy = [client.submit(release.wait, 60, workers=name, pure=False) for name in names]
    with on(cluster):
        track = Track(REGION, Plan(), 1, None, Deadline(600))
        track.deadline = Deadline(0.3)
        with pytest.raises(OutOfTime):
            track.scores([operation_of(REGION, Plan())], 500)
        (measures,) = simulate(REGION, [Plan()], Effort(calls=10**8), Deadline(0.3))
    assert 0 < measures.calls < 10**7
    assert not any(future.done() for future in busy)
    release.set()
    assert client.gather(busy) == [True, True]


def test_a_worker_of_another_version_is_refused(cluster, client, monkeypatch):
    def pretend(version):
        worker.VERSION = version
        worker.versions.cache_clear()

    one = list(client.nthreads())[:1]
    client.run(pretend, "0.0.1", workers=one)
    try:
        with pytest.raises(InputError, match=r"worker at tcp:.* runs EMS Desktop 0\.0\.1"):
            run_study("simulate", REGION, scheduler=cluster.scheduler_address)
    finally:
        client.run(pretend, worker.VERSION, workers=one)
    monkeypatch.setattr(spread, "versions", lambda: "another")  # as if they had joined later
    with on(cluster), pytest.raises(InputError, match="A worker of the cluster runs EMS"):
        list(mapped(abs, [1]))


def test_the_work_of_a_killed_worker_is_done_again(cluster, client):
    before, killed = set(client.run(os.getpid).values()), []

    def kill_one(share, text):
        if text == "Simulating" and not killed:
            held = client.has_what()
            name = max(held, key=lambda name: len(held[name]))
            killed.append(client.run(os.getpid, workers=[name])[name])
            psutil.Process(killed[0]).kill()

    address, calls = cluster.scheduler_address, 1_000_000
    there = run_study(
        "simulate", REGION, calls=calls, scheduler=address, progress=Progress(kill_one)
    )
    assert killed[0] in before
    assert not psutil.pid_exists(killed[0]) or psutil.Process(killed[0]).status() == "zombie"
    assert untimed(there.data) == untimed(run_study("simulate", REGION, calls=calls).data)
