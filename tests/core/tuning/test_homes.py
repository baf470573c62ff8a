from itertools import combinations_with_replacement

import numpy as np
import pytest

from ems_core.base.deadline import Deadline
from ems_core.location.choices import Choices
from ems_core.location.rehoming import rehomed
from ems_core.tuning.homes import best_homes
from ems_core.tuning.race import Track
from tests.core.simulation.worlds import measured
from tests.regions import small_region

REGION = small_region(3, stations=5, units=3, demand={"calls_per_hour": 1.2})
TODAY = np.bincount(REGION.homes, minlength=5)


def search(choices, goal="late", calls=5e5):
    return best_homes(
        REGION, choices, goal=goal, calls=calls, seed=1, workers=None, deadline=Deadline(600)
    )


@pytest.mark.parametrize(
    ("goal", "key"), [("late", "late_share"), ("mean-time", "mean_response_minutes")]
)
def test_the_search_finds_the_best_of_all_plans(goal, key):
    plans = [
        np.bincount(homes, minlength=5) for homes in combinations_with_replacement(range(5), 3)
    ]
    values = {tuple(p): measured(rehomed(REGION, p), calls=40_000).value(key) for p in plans}
    found = search(Choices(3, 0 * TODAY, 0 * TODAY + 3, TODAY), goal)
    assert found.status == "best-found"
    assert values[tuple(found.plan)] <= 1.01 * min(values.values())


def test_the_choices_are_kept_to():
    choices = Choices(4, np.array([1, 0, 0, 0, 0]), np.array([2, 0, 2, 2, 2]), TODAY, max_changes=1)
    assert choices.allows(search(choices, "worst-zone").plan)


def test_the_search_ends_once_no_move_can_gain(monkeypatch):
    races, race = [], Track.race
    monkeypatch.setattr(Track, "race", lambda *given: races.append(1) or race(*given))
    choices = Choices(3, 0 * TODAY, 0 * TODAY + 3, TODAY)
    found = search(choices, calls=1e12)
    assert (found.status, found.plan.tolist()) == ("best-found", search(choices).plan.tolist())
    assert len(races) < 15
