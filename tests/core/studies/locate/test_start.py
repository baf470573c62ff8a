"""What the recommended search can and cannot prove."""

from itertools import combinations_with_replacement

import numpy as np
import pytest

from ems_core import run_study
from ems_core.studies.locate import run
from ems_core.travel.reach import on_time, response_minutes
from ems_core.tuning.race import OutOfTime, Track
from ems_core.tuning.siting import sites
from tests.regions import small_region


def test_the_bound_of_the_starting_model_holds_for_every_plan(monkeypatch):
    monkeypatch.setattr(run, "calls_within", lambda *_: 1)
    region = small_region(2, stations=6, zones=30, units=5, response={"target_minutes": 6})
    result = run_study("locate", region, calls=1000, time_limit=3600)
    data, covers = result.data, on_time(region, response_minutes(region))
    start = data["start"]

    def covered(plan):
        return region.demand_shares @ (1 - start["busy_fraction"] ** (np.array(plan) @ covers))

    every = (np.bincount(h, minlength=6) for h in combinations_with_replacement(range(6), 5))
    assert start["bound"] == pytest.approx(max(map(covered, every)))
    assert start["gap"] == pytest.approx(0, abs=1e-6)
    shown = [data["allocation"].get(station.id, 0) for station in region.stations]
    assert start["final_objective"] == pytest.approx(covered(shown))
    assert data["bound"] is None and data["gap"] is None
    assert "that model's, not the simulated result's" in result.notes[1]


def test_a_large_region_with_no_time_to_race_keeps_the_best_estimate(monkeypatch):
    def too_slow(*_):
        raise OutOfTime

    monkeypatch.setattr(sites, "_LARGE", 0)
    monkeypatch.setattr(Track, "scores", too_slow)
    region = small_region(2, stations=6, zones=30, units=5, response={"target_minutes": 6})
    bunched = region.changed(fleet=[unit.changed(station="S0") for unit in region.fleet])
    data = run_study("locate", bunched, calls=1000, time_limit=3600).data
    assert data["status"] == "time-limit"
    assert data["simulated"]["late_share"] < data["today"]["late_share"]
