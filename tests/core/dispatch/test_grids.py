import numpy as np
import pytest
from scipy import stats

from ems_core.dispatch.grids import _shared_edges, _steps_from, _thinned_grid, random_grid


def test_a_seed_gives_one_city_whatever_the_correlation():
    apart, half, tied = (random_grid(6, 6, 0.1, 0.6, 3, correlation=c) for c in (0, 0.5, 1))
    assert np.array_equal(apart.minutes, tied.minutes)
    assert np.array_equal(apart.rates, tied.rates)
    assert (apart.late <= half.late + 1e-6).all()
    assert (half.late <= tied.late + 1e-6).all()
    assert apart.late.sum() < half.late.sum() < tied.late.sum()
    assert np.array_equal(tied.late, tied.late.transpose(0, 2, 1))
    assert tied.rates.sum() / (6 * tied.return_rate) == pytest.approx(0.1)


def test_lateness_is_erlang_and_outside_help_is_independent():
    one = random_grid(5, 4, 0.1, 0.6, 1, correlation=1, sent=1)
    two = random_grid(5, 4, 0.1, 0.6, 1, correlation=1)
    longest = one.minutes.max()
    edges = np.c_[one.minutes.T, np.full(25, 2 * longest)]
    assert one.late == pytest.approx(stats.poisson.cdf(edges - 1, 0.6 * longest))
    assert two.late[:, 4] == pytest.approx(one.late * one.late[:, 4:])
    assert two.late[:, 0, 0] == pytest.approx(one.late[:, 0], abs=2e-5)


def test_grids_stay_connected_with_at_least_two_fifths_of_their_edges():
    graphs = [_thinned_grid(6, np.random.default_rng(seed)) for seed in range(60)]
    assert all(len(_steps_from(graph, 0)) == 36 for graph in graphs)
    edges = [sum(map(len, graph)) // 2 for graph in graphs]
    assert min(edges) == 35  # a tree
    assert 57 <= max(edges) <= 60


def test_routes_along_a_line_share_their_last_edges():
    line = [{1: 0}, {0: 0, 2: 1}, {1: 1, 3: 2}, {2: 2}]
    shared = _shared_edges(line, np.array([0, 1, 3]), 2, np.random.default_rng(0))
    assert shared.tolist() == [[2, 1, 0], [1, 1, 0], [0, 0, 1]]


@pytest.mark.parametrize("case", [(1, 1, 0.1), (3, 10, 0.1), (3, 2, 0)])
def test_impossible_grids_are_refused(case):
    with pytest.raises(ValueError, match=r"grid|load"):
        random_grid(*case, 0.6, 0, correlation=0)
