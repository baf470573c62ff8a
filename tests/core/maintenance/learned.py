"""Networks and policies for the tests of learned policies."""

from functools import cache

import numpy as np

from ems_core.base.deadline import Deadline
from ems_core.examples.networks import random_network
from ems_core.maintenance.learning import contest
from ems_core.scenario import Matrix
from ems_core.scenario.learned import BASIS, LearnedPolicy
from ems_core.studies.learn import run
from tests.core.simulation.worlds import busy_world

QUICK = {"rounds": 2, "candidates": 4, "trial_failures": 60, "calls": 2000}


def hurry(monkeypatch):
    """The benchmarks have tests of their own, so here they get no time."""
    allocation, heuristic = cache(contest.best_allocation), contest.tuned_heuristic
    enough = Deadline(1e6)
    monkeypatch.setattr(run, "_LEAST_SECONDS", 600.0)  # however slow the machine
    monkeypatch.setattr(contest, "_HASTY_SECONDS", 600.0)
    monkeypatch.setattr(contest, "best_allocation", lambda one, *_, **__: allocation(one, enough))
    monkeypatch.setattr(
        contest, "tuned_heuristic", lambda *given: heuristic(*given[:3], Deadline(0))
    )


def small_network(seed=0):
    return random_network(10, 3, 4, failure_rate=0.012, seed=seed)


def awkward_network(seed):
    """With shifts, skills, own targets, a volunteer, a closed base and a small one."""
    world = busy_world(seed)
    settings = world.settings.model_dump()
    settings["service"], settings["demand"]["sizes"] = "maintenance", ()
    settings["demand"]["call_types"][0]["needs"] = "ALS"
    settings["demand"]["calls_per_hour"] = 9
    settings["response"]["when_all_busy"] = "queue"
    stations = [*world.stations, world.stations[0].changed(id="shut", closed=True)]
    stations[3] = stations[3].changed(capacity=1)
    matrices = [
        Matrix("zones", "zones", m.origins, m.destinations, np.minimum(m.minutes, 40))
        for m in world.matrices
    ]
    return world.changed(
        settings=world.settings.parse(settings), stations=stations, matrices=matrices
    )


def random_policy(seed, **changes):
    random = np.random.default_rng(seed)
    weights = dict(zip(BASIS, random.normal(0, 1, len(BASIS)).tolist(), strict=True))
    weights["unassigned"] += 3
    policy = LearnedPolicy(weights=weights, lateness_minutes=100, longest_wait=90, busy_minutes=25)
    return policy.changed(**changes)
