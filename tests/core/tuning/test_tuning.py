from itertools import product

import numpy as np
import pytest

from ems_core.base.deadline import Deadline
from ems_core.relocation.problems import Wishes, problems_of
from ems_core.simulation.plan import FREED_ONLY, Plan
from ems_core.tuning.changes import Change, Guide
from ems_core.tuning.curve import find_points
from ems_core.tuning.race import Track, lateness
from ems_core.tuning.tables import Tuned, Tuner
from tests.regions import small_region


def nested(order, stations=4):
    return np.eye(stations, dtype=np.int64)[list(order)].cumsum(axis=0)


def tuner_for(scenario, wishes=Wishes()):  # noqa: B008
    problems = problems_of(scenario, wishes)
    return Tuner(Track(scenario, Plan(), 1, None, Deadline(600)), problems, Plan(), 1), problems[0]


@pytest.mark.parametrize(
    ("change", "order"),
    [
        (Change(0, 1, 3, 1, 0), (0, 0, 2, 3)),
        (Change(0, 0, 2, 0, 3), (3, 1, 2, 0)),
        (Change(0, 0, 2, 0, None), (1, 2, 0, 3)),
        (Change(0, 3, 0, 3, None), (3, 0, 1, 2)),
    ],
)
def test_changes_replace_swap_and_slide_in_a_priority_list(change, order):
    assert change.applied(nested(range(4))).tolist() == nested(order).tolist()


def test_only_changes_within_the_wishes_are_offered():
    scenario = small_region(units=3)
    (problem,) = problems_of(scenario, Wishes(max_changes=1, pinned=("S0",), barred=("S3",)))
    changes, _ = Guide(0, problem).ranked(nested([0, 1, 2]), np.random.default_rng(0))
    tables = np.array([change.applied(nested([0, 1, 2])) for change in changes])
    assert (tables.sum(axis=2) == [1, 2, 3]).all()
    assert tables[:, :, 0].all() and not tables[:, :, 3].any() and tables.min() == 0
    assert (np.diff(tables, axis=1) < 0).any(), "no table with a change between levels"


def test_tuning_from_the_worst_list_reaches_the_best_of_all_lists():
    tuner, _ = tuner_for(small_region(2, units=3, demand={"calls_per_hour": 1.2}))
    lists = list(product(range(4), repeat=3))
    entrants = [tuner.entrant((nested(order),), FREED_ONLY) for order in lists]
    costs = lateness(tuner.track.scores(entrants, 10).mean(axis=1))
    tuned = Tuned((nested(lists[costs.argmax()]),), FREED_ONLY)
    tuner.improve(tuned, tuner.track.spent + 2e6)
    found = tuple(np.diff(tuned.tables[0], axis=0, prepend=0).argmax(axis=1).tolist())
    assert costs[lists.index(found)] <= costs.min() + 0.002 < costs.max() - 0.05


def test_the_curve_trades_moves_for_lateness():
    tuner, problem = tuner_for(small_region(1, stations=6, units=6))
    points = []
    find_points(points, tuner, problem, [(nested(range(6), 6),)], Plan().rule, 5e5)
    assert points[0].moves == 0
    assert (np.diff([point.moves for point in points]) > 0).all()
    assert (np.diff([point.cost for point in points]) < 0).all()
