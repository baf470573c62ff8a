"""What keeps large regions to their time limits, on made-up clocks."""

import numpy as np
import pytest

from ems_core import run_study
from ems_core.base import deadline
from ems_core.relocation.problems import Wishes, problems_of
from ems_core.relocation.tables import coverage_of, quick_table
from ems_core.simulation import pacing, runs
from ems_core.simulation.dispatch_plans import check as check_dispatch
from ems_core.tuning import changes
from ems_core.tuning.siting import options, sites
from tests.clocks import stop_the_clock
from tests.regions import small_region

REGION = small_region(1, stations=6, zones=60, units=6)


def fitting(monkeypatch, seconds, batch, setting_up=0.0):
    """The share that is chosen, and how long the choosing took."""
    clock = [0.0]
    monkeypatch.setattr(pacing, "thread_time", lambda: clock[0])

    def run(share):
        clock[0] += setting_up + share * batch

    return pacing.share_that_fits(run, seconds), clock[0]


@pytest.mark.parametrize("batch", [10, 60, 300])
def test_slow_batches_are_cut_to_a_quarter_of_the_time(monkeypatch, batch):
    share, spent = fitting(monkeypatch, 15, batch)
    assert share * batch == pytest.approx(15 / 4)
    assert spent < 15 / 3


@pytest.mark.parametrize(
    ("seconds", "batch", "setting_up"), [(15, 7, 0), (0, 0.3, 0), (1, 0.05, 0.1), (1e9, 1e4, 0)]
)
def test_batches_that_fit_are_left_whole(monkeypatch, seconds, batch, setting_up):
    assert fitting(monkeypatch, seconds, batch, setting_up)[0] == 1


def test_the_warm_up_is_cut_last():
    assert pacing.shortened(10_000, 1000, 0.5) == (4500, 1000)
    assert pacing.shortened(10_000, 10_000, 0.05) == (300, 700)


def test_a_shortened_simulation_says_so(monkeypatch):
    whole = run_study("simulate", REGION, calls=20_000, time_limit=600)
    monkeypatch.setattr(runs, "share_that_fits", lambda *_: 0.3)
    short = run_study("simulate", REGION, calls=20_000, time_limit=600)
    assert short.data["calls"] < 0.3 * whole.data["calls"] == 6000
    assert ["shortened" in " ".join(one.notes) for one in (whole, short)] == [False, True]


def test_run_cards_with_a_shortened_check_are_not_to_be_adopted(monkeypatch):
    stop_the_clock(monkeypatch)
    whole = run_study("dispatch", REGION, calls=4000)
    monkeypatch.setattr(check_dispatch, "share_that_fits", lambda *_: 0.3)
    short = run_study("dispatch", REGION, calls=4000)
    calls = [one.data["simulated"]["cards"]["calls"] for one in (whole, short)]
    assert calls[1] < 0.3 * calls[0] == 1200
    assert ["cut short" in one.card_sets[0].rules[-1] for one in (whole, short)] == [False, True]


def test_setting_up_counts_towards_a_limit_but_leaves_half(monkeypatch):
    clock = [100.0]
    monkeypatch.setattr(deadline, "monotonic", lambda: clock[0])
    with deadline.study_clock():
        clock[0] += 4
        assert (deadline.left_of(15), deadline.left_of(6)) == (11, 3)
    assert deadline.left_of(15) == 15


def test_the_quick_gain_of_a_change_is_the_models():
    (problem,) = problems_of(REGION, Wishes(max_changes=1))
    counts = quick_table(problem.region, *problem.assuming(None), problem.rules)
    found, gains = changes.Guide(0, problem).ranked(counts, np.random.default_rng(0))
    chances = problem.queue_chances
    weights = (chances[1:] + np.r_[chances[2:], 0]) / 2
    models = [coverage_of(problem.region, busy) for busy in changes._GUESSES]
    whole = [
        max(weights @ (m.values(one.applied(counts)) - m.values(counts)) for m in models)
        for one in found
    ]
    assert len(found) > 20 and gains == pytest.approx(whole, abs=1e-7)


def test_a_large_region_is_screened_without_the_queueing_estimate(monkeypatch):
    usual = run_study("add-unit", REGION, calls=20_000)
    monkeypatch.setattr(sites, "_LARGE", 0)
    monkeypatch.delattr(options, "estimates")
    large = run_study("add-unit", REGION, calls=20_000, shortlist=3)
    assert large.data["best"] == usual.data["best"]
    assert "by a coverage model" in large.notes[0]


@pytest.mark.parametrize(
    ("study", "settings"), [("table", {"method": "mexcrp"}), ("locate", {"model": "mclp"})]
)
def test_a_result_gives_its_gap(study, settings):
    data = run_study(study, REGION, calls=1000, **settings).data
    assert data["gap"] == pytest.approx(1 - data["objective"] / data["bound"], abs=1e-12)


def test_a_search_without_a_bound_says_so():
    result = run_study("locate", REGION, calls=1000, model="p1", search="genetic")
    assert result.data["gap"] is None and "No bound is known" in result.notes[0]
