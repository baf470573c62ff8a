"""A long GPS log under a time limit, on a made-up clock."""

import pytest

from ems_core import run_study
from ems_core.base import deadline
from ems_core.history.rides import fits, read
from ems_core.travel.fit import curves
from tests.core.history.rides import generated


@pytest.fixture
def clock(monkeypatch):
    """A position takes 1 ms to search, and a ride 1 ms to fit. The floors are lowered."""
    now, cut, likelihood = [0.0], read.cut_rides, curves.fit_likelihood

    def spend(count):
        now[0] += count / 1000

    monkeypatch.setattr(deadline, "monotonic", lambda: now[0])
    monkeypatch.setattr(read, "cut_rides", lambda log, *r: spend(len(log.rows)) or cut(log, *r))
    monkeypatch.setattr(curves, "fit_likelihood", lambda km, m: spend(len(km)) or likelihood(km, m))
    monkeypatch.setattr(fits, "holdout_r2", lambda *_, **__: None)
    for name, value in {"_PROBE_ROWS": 500, "_FEWEST_ROWS": 1000, "_ENOUGH_RIDES": 30}.items():
        monkeypatch.setattr(read, name, value)
    monkeypatch.setattr(fits, "_PROBE_RIDES", 25)
    return now


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    return generated.write(tmp_path_factory.mktemp("log") / "gps.csv", generated.gps_log(200)[0])


def test_the_limit_is_kept_and_each_cut_is_named(clock, log):
    result = run_study("travel-model", None, file=log, time_limit=8)
    notes = " ".join(result.notes)
    assert clock[0] <= 8 and "past its time limit" not in notes
    assert "only in the latest" in notes
    assert result.figures[1].value == pytest.approx(generated.SPEED, rel=0.15)


def test_too_few_rides_in_a_part_of_the_log_are_no_reason_to_refuse(clock, log):
    result = run_study("travel-model", None, file=log, time_limit=1e-9)
    notes = " ".join(result.notes)
    assert result.data["rides"] > 150 and "only in the latest" not in notes
    assert "a random 25 of the" in notes and "past its time limit" in notes
