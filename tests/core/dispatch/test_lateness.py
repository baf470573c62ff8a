import numpy as np
import pytest
from scipy import integrate, special, stats

from ems_core.dispatch.lateness import pair_late, single_late


def by_quadrature(a, b, shared, limit_a, limit_b):
    def late(shape, left):
        return 1.0 if left <= 0 else special.gammaincc(shape, left) if shape else 0.0

    def both(beyond):
        time = special.gammainccinv(shared, beyond)
        return late(a, limit_a - time) * late(b, limit_b - time)

    cuts = [0, *special.gammaincc(shared, sorted([limit_a, limit_b], reverse=True)), 1]
    pieces = [(cuts[k], cuts[k + 1]) for k in range(3) if cuts[k + 1] - cuts[k] > 1e-10]
    return sum(integrate.quad(both, *piece, epsabs=1e-8, full_output=1)[0] for piece in pieces)


@pytest.mark.parametrize("correlation", [0, 0.4, 1])
@pytest.mark.parametrize(
    "case",
    [
        (2, 3, 1, 4, 4, 1),
        (0, 1.5, 4, 5, 6.5, 0.3),
        (0.2, 0.1, 0.3, 1, 0.5, 2),
        (1, 2, 6, 7, 8, 0.02),
    ],
)
def test_pairs_match_monte_carlo(case, correlation):
    a, b, shared, limit_a, limit_b, phase = case
    rng = np.random.default_rng(1)

    def drive(minutes):
        return rng.gamma(minutes / phase, phase, 200_000)

    common, apart = drive(shared * correlation), shared * (1 - correlation)
    late = (common + drive(apart) + drive(a) > limit_a) & (
        common + drive(apart) + drive(b) > limit_b
    )
    assert pair_late(*case, correlation) == pytest.approx(late.mean(), abs=4 * stats.sem(late))


def test_pairs_match_adaptive_quadrature_from_tiny_to_huge_shapes():
    rng = np.random.default_rng(2)
    a, b, shared = 10 ** rng.uniform(-2, 3, (3, 200))
    a[:30] = 0
    limits = [
        t * np.exp(rng.normal(0.5, 1, 200) / np.sqrt(1 + t)) for t in (a + shared, b + shared)
    ]
    expected = [by_quadrature(*case) for case in zip(a, b, shared, *limits, strict=True)]
    assert pair_late(a, b, shared, *limits, 1) == pytest.approx(expected, abs=1e-4)


def test_exponential_stretches_give_the_closed_form():
    target = np.array([0.1, 1, 3, 8])
    expected = 2 * np.exp(-target) - np.exp(-2 * target)
    assert pair_late(1, 1, 1, target, target, 1) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("correlation", [0, 0.5, 1])
def test_each_unit_keeps_its_own_distribution(correlation):
    alone = stats.gamma.sf(6, 10, scale=0.5)
    assert single_late(5, 6, 0.5) == pytest.approx(alone)
    assert pair_late(2, 1, 3, 6, 0.5, 0.5, correlation) == pytest.approx(alone, abs=2e-4)


def test_correlation_only_adds_lateness():
    late = pair_late(0, 0, 5, 6, 6, 1, np.linspace(0, 1, 11))
    assert (np.diff(late) > 0).all()
    assert late[[0, -1]] == pytest.approx(single_late(5, 6, 1) ** [2, 1], abs=1e-5)


def test_certain_outcomes():
    minutes, allowed = [0, 0, 3, 3, np.inf], [0, -1, 0, np.inf, 9]
    assert single_late(minutes, allowed, 1).tolist() == [0, 1, 1, 0, 1]
    assert pair_late([1, 3], 3, 2, 4, 4, 0).tolist() == [0, 1]
    assert pair_late(np.inf, 1, 1, 4, 4, 1) == single_late(2, 4, 1)


@pytest.mark.parametrize(
    "case", [(-1, 1, 1, 4, 4, 1), (1, 1, 1, np.nan, 4, 1), (1, 1, 1, 4, 4, 1, 1.5)]
)
def test_bad_input_is_refused(case):
    with pytest.raises(ValueError, match="must be"):
        pair_late(*case)
