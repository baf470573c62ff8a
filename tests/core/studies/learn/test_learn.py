"""Learning a policy: the tuners, stopping and carrying on, and using the result."""

import json
import pickle

import numpy as np
import pytest

from ems_core import InputError, Project, open_project, run_study, save_project, watch
from ems_core.base.deadline import Deadline
from ems_core.files.project.learned import read_learned
from ems_core.maintenance.learning import genetic, racing, tabu, trials
from ems_core.maintenance.learning.tune import tune
from ems_core.studies.learn.parameters import LearnParameters
from ems_core.studies.learn.run import starting_point
from ems_desktop import export
from ems_desktop.cli import main
from tests.core.maintenance.learned import (
    QUICK,
    awkward_network,
    hurry,
    random_policy,
    small_network,
)
from tests.regions import small_region
from tests.stand_ins import cancelled_when

NETWORK = small_network()


def start(**settings):
    return starting_point(NETWORK, LearnParameters.parse(QUICK | settings), 25.0)


@pytest.fixture(scope="module", autouse=True)
def _hurried():
    with pytest.MonkeyPatch.context() as patch:
        hurry(patch)
        yield


@pytest.fixture(scope="module")
def learned():
    settings = {"rounds": 4, "candidates": 8, "trial_failures": 300, "calls": 20_000}
    return run_study("learn", NETWORK, **settings)


def test_it_beats_the_benchmarks_on_fresh_failures(learned):
    plans = learned.data["plans"]
    for name in ("today", "closest_first", "heuristic"):
        assert plans["learned"]["intervals"]["cost"][1] < plans[name]["intervals"]["cost"][0]
        assert plans[name]["learned_is"] == "better"
    own = plans["learned"]
    assert own["cost"] == pytest.approx(own["late_share"] + 0.01 * own["minutes_beyond_target"])
    assert own["cost"] == pytest.approx(min(learned.data["tuning"]["costs"]), rel=0.2)


def test_a_poor_policy_is_called_so(learned):
    poor = random_policy(0, weights={"unassigned": -1, "driving": -1}).model_dump()
    tuning = learned.data["tuning"] | {"policy": poor, "costs": [0.0]}
    result = run_study("learn", NETWORK, resume=tuning, rounds=1, calls=5000)
    assert "is worse than today's plan" in result.summary and "beats" not in result.summary


def test_simulate_compare_and_watch_take_the_policy(learned):
    policy, late = learned.data["policy"], learned.data["plans"]["learned"]["late_share"]
    assert run_study("simulate", NETWORK, policy=policy, calls=20_000).data["late_share"] == late
    compared = run_study("compare", NETWORK, plans=[{"policy": policy}], calls=2000)
    assert "Learned policy" in compared.summary
    assert watch(NETWORK, learned, days=0.2).plan.learned.weights == policy["weights"]
    with pytest.raises(InputError, match="for engineers"):
        run_study("simulate", small_region(), policy=policy)
    with pytest.raises(InputError, match="Leave out the other rule"):
        run_study("simulate", NETWORK, policy=policy, relocation="rp4")


@pytest.mark.parametrize("tuner", ["racing", "genetic", "tabu"])
def test_stopping_saving_and_carrying_on_equals_an_unbroken_run(tuner, tmp_path):
    settings = QUICK | {"tuner": tuner, "rounds": 4}
    progress = cancelled_when(lambda _, text: "round 3" in text)
    stopped = run_study("learn", NETWORK, progress=progress, workers=1, **settings)
    assert (stopped.data["rounds"], stopped.data["finished"]) == (2, False)
    assert stopped.summary.startswith("Stopped after 2 of 4 rounds. With the learned policy")
    assert progress.interim == stopped.charts[0]
    save_project(Project.of(NETWORK, stopped), tmp_path / "p.emsplan")
    project = open_project(tmp_path / "p.emsplan")
    tuning = project.results[0].result.data["tuning"]
    assert read_learned(tmp_path / "p.emsplan", "tuning") == tuning
    resumed = run_study("learn", project.scenario, resume=tuning, calls=100, workers=3)
    first = starting_point(NETWORK, LearnParameters(**settings), tuning["policy"]["busy_minutes"])
    whole = tune(NETWORK, first, Deadline(60))
    assert resumed.data["tuning"] == whole.model_dump(mode="json")
    with pytest.raises(InputError, match="Start afresh"):
        run_study("learn", small_network(1), resume=tuning)


def test_without_time_there_is_a_rule_of_thumb_that_can_be_carried_on(tmp_path):
    result = run_study("learn", NETWORK, time_limit=1e-6, **QUICK)
    assert "rule of thumb" in " ".join(result.notes) and any(
        result.data["policy"]["weights"].values()
    )
    export(result, tmp_path / "learned.html")
    resumed = run_study("learn", NETWORK, resume=result.data["tuning"], calls=100)
    assert resumed.data["tuning"] == run_study("learn", NETWORK, **QUICK).data["tuning"]


def test_the_work_can_be_sent_to_another_process(monkeypatch):
    tuning = start(look_ahead="sampled", samples=2, basis="paper", rounds=1, trial_failures=10)
    here = tune(NETWORK, tuning, Deadline(60))

    def elsewhere(work, items, *_):
        return map(pickle.loads(pickle.dumps(work)), pickle.loads(pickle.dumps(items)))

    monkeypatch.setattr(trials, "map_in_order", elsewhere)
    assert tune(NETWORK, tuning, Deadline(60)) == here
    assert len(here.policy.weights) == 13


class Bowl:
    """A judge with a known best, which notes what it is asked."""

    scenario = NETWORK

    def __init__(self, tuning):
        self.tuning, self.asked = tuning, []

    def costs(self, vectors, failures, key, warm=True):
        self.asked.append((vectors, failures))
        return np.square(vectors - 0.5 * genetic.first_vector(self)).sum(axis=1)

    def rounds(self, tuner):
        random, (memory, champion) = np.random.default_rng(0), tuner.start(self)
        for _ in range(self.tuning.rounds):
            self.tuning = self.tuning.changed(memory=memory, costs=(*self.tuning.costs, 0))
            before, (memory, champion) = memory, tuner.step(self, random)
            yield before, memory, np.square(champion - 0.5 * genetic.first_vector(self)).sum()


@pytest.mark.parametrize("tuner", [racing, genetic, tabu])
def test_each_tuner_finds_the_bottom_of_a_bowl(tuner):
    costs = [
        cost for *_, cost in Bowl(start(basis="paper", rounds=40, candidates=50)).rounds(tuner)
    ]
    assert costs[-1] < 1  # every tuner starts at 3 or more


def test_the_genetic_algorithm_weighs_parents_children_and_mutants():
    bowl = Bowl(start(rounds=2, candidates=10))
    before, after, _ = list(bowl.rounds(genetic))[1]
    pool, parents = bowl.asked[-1][0], np.array(before.vectors)
    means = (parents[:, None] + parents).reshape(100, -1) / 2
    assert len(pool) == 30 and (pool[:10] == parents).all()
    assert all(np.isclose(means, child).all(axis=1).any() for child in pool[10:20])
    assert (np.array(after.vectors)[:8] == pool[bowl.costs(pool, 0, ()).argsort()[:8]]).all()


def test_the_tabu_search_keeps_to_its_list_and_its_phases():
    bowl = Bowl(start(rounds=12, candidates=20, trial_failures=500))
    for number, (before, after, _) in enumerate(bowl.rounds(tabu)):
        (neighbours, short), (passed, long) = bowl.asked[-2:]
        assert (short, long, len(passed)) == (30, 500, 6 + (number >= 6))
        assert set(np.flatnonzero(np.ptp(neighbours, axis=0) == 0)) == set(before.tabu)
        assert len(after.tabu) == 3 and (after.tabu == before.tabu) == (number % 2 == 1)
        if number == 6:
            assert passed[0].tolist() == list(before.vectors[1])
        if number > 6:
            stayed = after.vectors[0] == before.vectors[0]
            assert after.amplitude == pytest.approx(before.amplitude * (0.9 if stayed else 1))


def test_shifts_and_skills_are_learned_with_and_teams_refused():
    scenario = awkward_network(2)
    assert "ignores priorities" in " ".join(run_study("learn", scenario, **QUICK).notes)
    demand = NETWORK.settings.demand.changed(sizes=(0.5, 0.5))
    with pytest.raises(InputError, match="one engineer to each failure"):
        run_study("learn", NETWORK.changed(settings=NETWORK.settings.changed(demand=demand)))


def test_the_command_line(learned, tmp_path, capsys):
    def run(*words):
        assert main([*map(str, words), "--json", "-q"]) == 0
        return json.loads(capsys.readouterr().out)

    project, more = tmp_path / "p.emsplan", tmp_path / "more.json"
    save_project(Project.of(NETWORK, learned), project)
    assert (
        run("learn", project, "--resume", project, "--rounds", 1, "--calls", 100, "-o", more)[
            "rounds"
        ]
        == 5
    )
    assert (
        run("simulate", project, "--relocation", "learned", "--calls", 100)["plan"]
        == "Learned policy"
    )
    assert run("compare", project, "--plan", "learned", "--plan", f"policy={more}", "--calls", 100)
    situation = (
        "--machine",
        "M2",
        "--crew",
        "E1=repairing M1,E2=sent to M3 in 4",
        "--down",
        "M3=9",
    )
    answer = run("advise", project, *situation)
    assert answer["decision"]["send"] in ("E3", "E4", None) and answer["runners_up"]
    more.write_text("[]")
    assert main(["advise", str(project), "--policy", str(more)]) != 0
    assert "holds no learned policy" in capsys.readouterr().err
