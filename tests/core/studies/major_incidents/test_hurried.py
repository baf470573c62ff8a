"""Major incidents in a region that is too slow for its time limit, on a made-up clock."""

import numpy as np
import pytest

from ems_core import Cancelled, Progress, run_study
from ems_core.base import deadline
from ems_core.relocation.move_up.greedy import GreedyPlanner
from ems_core.relocation.move_up.planner import MoveUpPlanner
from ems_core.relocation.move_up.settings import MoveUpSettings
from ems_core.simulation import time_left
from ems_core.simulation.major import pace
from ems_core.simulation.policies import move_ups
from tests.regions import small_region

REGION = small_region(1, stations=8, zones=300, units=8, demand={"sizes": [0.9, 0.05, 0.05]})
STUDIES = ["major-incidents", "risk-map"]


@pytest.fixture
def clock(monkeypatch):
    """An exact decision takes a second, a greedy one 0.05 s, and nothing else takes any time."""
    now, decide = [0.0], move_ups.MoveUps._decide

    def timed(self, *given):
        now[0] += 0.05 if isinstance(self._planners[0], GreedyPlanner) else 1.0
        return decide(self, *given)

    monkeypatch.setattr(deadline, "monotonic", lambda: now[0])
    monkeypatch.setattr(move_ups.MoveUps, "_decide", timed)
    monkeypatch.setattr(move_ups, "fits_board", lambda *_: False)
    monkeypatch.setattr(move_ups, "_MOST_REMEMBERED", 0)
    monkeypatch.setattr(pace, "MOST_SLOTS", 0)
    # A worker thread could run ahead of the count of batches, and take the clock along.
    monkeypatch.setattr(time_left, "map_in_order", lambda work, items, *_: map(work, items))
    return now


@pytest.mark.parametrize("study", STUDIES)
def test_a_rough_answer_comes_within_the_limit_and_says_so(clock, study):
    result = run_study(study, REGION, time_limit=15)
    assert 15 <= clock[0] < 16
    assert result.data["simplified"] and "rough answer" in result.summary
    assert "raise the time limit" in result.notes[0]
    assert result.data["calls"] and result.figures[-1].value is not None


def test_a_thin_risk_map_is_filled_by_area(clock):
    result = run_study("risk-map", REGION, time_limit=15)
    values = result.layers[0].values
    assert result.data["incidents_per_zone"] < 0.5 < np.mean([v is not None for v in values])
    assert 1 < len(set(values)) <= len(REGION.stations) + 1
    assert "closest station's area" in " ".join(result.notes)


@pytest.mark.parametrize("study", STUDIES)
def test_no_limit_is_too_short_for_an_answer(clock, study):
    assert run_study(study, REGION, time_limit=1e-9).data["simplified"]


def test_quick_decisions_stay_exact_in_short_batches(clock, monkeypatch):
    monkeypatch.setattr(pace, "_ENOUGH_DECISIONS", 0)
    result = run_study("major-incidents", REGION, time_limit=15)
    assert not result.data["simplified"] and 0 < result.data["major_incidents"] < 200


@pytest.mark.parametrize("study", STUDIES)
def test_without_a_limit_nothing_is_simplified_but_the_remedy_is_named(clock, study):
    progress = Progress(lambda _, text: "time limit gives a rough" in text and progress.cancel())
    with pytest.raises(Cancelled):
        run_study(study, REGION, progress=progress)


@pytest.mark.parametrize("method", ["model", "kolesar-walker"])
@pytest.mark.parametrize("more", [{}, {"willingness": 0.95}, {"required_units": "all=2/4"}])
def test_greedy_moves_keep_the_rules_and_come_close_to_the_best(method, more):
    region, random = small_region(2, stations=12, zones=80, units=14), np.random.default_rng(0)
    settings = MoveUpSettings(**more)
    exact, greedy = MoveUpPlanner(region, settings, seconds=600), GreedyPlanner(region, settings)
    same = []
    for _ in range(25):
        units = random.binomial(exact.at_home, 0.55)
        best, found = (planner.decide(units, method=method) for planner in (exact, greedy))
        after = found.after(units)
        assert min(after) >= 0 and all(not units[move.destination] for move in found.moves)
        assert not exact._uncovered(after, found.neighbourhood, sum(after))
        assert found.neighbourhood >= best.neighbourhood
        same.append(
            (found.neighbourhood, len(found.moves)) == (best.neighbourhood, len(best.moves))
        )
    assert np.mean(same) >= 0.6
