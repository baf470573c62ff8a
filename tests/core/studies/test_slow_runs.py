"""Runs that would take far too long end in time, or say how long they need."""

from itertools import count

import pytest

from ems_core import load_scenario, run_study
from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.maintenance.learning import contest, trials
from ems_core.simulation import time_left
from ems_core.simulation.plan import Plan
from ems_core.studies.learn import run
from tests.core.studies.learn.test_learn import NETWORK, QUICK
from tests.stand_ins import cancelled_when


def test_learning_that_cannot_start_in_time_is_refused_with_a_remedy(monkeypatch):
    monkeypatch.setattr(run, "_LEAST_SECONDS", 0.0)
    progress = Progress()
    with pytest.raises(InputError, match="Raise the time limit"):
        run_study("learn", NETWORK, progress=progress, time_limit=1e-9, **QUICK)
    assert not progress.cancelled


def test_learning_keeps_to_its_limit_when_no_simulation_ends(monkeypatch):
    now = [0.0]

    def endless(progress):
        while True:
            progress.check()
            now[0] += 0.1

    monkeypatch.setattr("ems_core.base.deadline.monotonic", lambda: now[0])
    monkeypatch.setattr(run, "rivals_of", lambda *_: (25.0, {"today": (NETWORK, Plan())}))
    monkeypatch.setattr(trials, "run_compiled", lambda *given: endless(given[-1]))
    monkeypatch.setattr(contest, "simulate", lambda *given: endless(given[-1].progress))
    result = run_study("learn", NETWORK, time_limit=15, workers=1, **QUICK)
    assert 14 < now[0] <= 15 and "rule of thumb" in " ".join(result.notes)


def test_the_look_ahead_is_refused_where_one_decision_would_outlast_cancel():
    network = load_scenario("example:random-network:machines=300:bases=40:engineers=50")
    with pytest.raises(InputError, match="--look-ahead none"):
        run_study("learn", network, look_ahead="sampled")


def test_a_large_network_is_not_tested_after_stop(monkeypatch):
    monkeypatch.setattr(contest, "_HASTY_SIZE", 0)
    progress = cancelled_when(lambda _, text: "round 1" in text)
    result = run_study("learn", NETWORK, progress=progress, **QUICK)
    assert "has not been tested" in result.summary and not result.data["plans"]


def test_long_runs_of_major_incidents_say_how_long_is_left(monkeypatch):
    monkeypatch.setattr(time_left, "monotonic", count(0, 3600).__next__)
    texts = []
    deadline = Deadline(1e9, Progress(lambda _, text: texts.append(text)))
    batches = time_left.in_batches(abs, 4, 1, deadline, least=1)
    assert list(batches) == [0, 1, 2, 3]
    assert "about 3 hours left" in texts[-4] and texts[-1] == "Simulating"
