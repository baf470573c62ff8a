"""The first arrival, against Appelman's examples (corrected) and Monte Carlo."""

import numpy as np
import pytest
from scipy.integrate import quad

from ems_core.dispatch.families import STAGES, TRAFFIC, Drives, first_arrival
from ems_core.dispatch.first_arrival import INSTANT, FirstArrival, exponential
from tests.core.dispatch.theorems import (
    first_by_blend,
    first_by_choice,
    hyperexponential,
    hypoexponential,
)

DRAWS = 300_000
TIMES = np.array([0.0, 0.7, 1.5, 3, 5, 8, 14])
FAMILIES = ["gamma", "exponential", "hypoexponential", "hyperexponential"]


def agrees(mean, beyond, sample):
    assert mean == pytest.approx(sample.mean(), abs=4.5 * sample.std() / DRAWS**0.5 + 1e-9)
    assert beyond == pytest.approx((sample[:, None] > TIMES).mean(axis=0), abs=0.004)


def test_theorem_3_1():
    first = FirstArrival(exponential(1 / 2), exponential(1 / 3))
    assert first.mean == pytest.approx(1 / 5)
    assert first.beyond(TIMES) == pytest.approx(np.exp(-5 * TIMES))


def test_example_3_5():
    a = hyperexponential((1 / 2, 1 / 2), (1 / 4, 1 / 3))
    b = hyperexponential((1 / 3, 2 / 3), (1 / 4, 1 / 3))
    c = hyperexponential((3 / 5, 2 / 5), (1 / 3, 1 / 2))
    assert (a.mean, b.mean, c.mean) == pytest.approx((7 / 24, 11 / 36, 2 / 5))
    together = first_by_choice(exponential(1 / 4), exponential(1 / 3), 1 / 2, 1 / 3)
    assert together.mean == pytest.approx(113 / 504)
    assert FirstArrival(a, c).mean == pytest.approx(349 / 2100)


def test_example_3_8():
    assert first_by_blend(1 / 4, 1 / 3, 1 / 2, 1 / 3).mean == pytest.approx(23 / 84)
    apart = FirstArrival(hypoexponential((1 / 8, 1 / 6)), hypoexponential((1 / 10, 4 / 15)))

    def tail(t, one, other):
        return (other * np.exp(-one * t) - one * np.exp(-other * t)) / (other - one)

    assert apart.mean == pytest.approx(quad(lambda t: tail(t, 8, 6) * tail(t, 10, 3.75), 0, 20)[0])
    assert 337 / 2100 < apart.mean < 23 / 84


def test_theorem_3_9():
    erlang = hypoexponential((1 / 3, 1 / 3))
    assert FirstArrival(INSTANT, INSTANT, erlang).mean == pytest.approx(2 / 3)
    assert FirstArrival(erlang, erlang).mean == pytest.approx(5 / (4 * 3))


def test_example_3_12():
    own = exponential(1 / 4)
    assert FirstArrival(own, own, exponential(1 / 2)).mean == pytest.approx(5 / 8)
    apart = FirstArrival(hypoexponential((1 / 4, 1 / 2)), hypoexponential((1 / 3, 1 / 2)))
    assert apart.mean == pytest.approx(17 / 35)
    tail = np.exp(-np.outer(TIMES, [7, 6, 5, 4])) @ [2, -3, -4, 6]
    assert apart.beyond(TIMES) == pytest.approx(tail)


@pytest.mark.parametrize(("alpha", "beta"), [(0.2, 0.7), (0.5, 0.5), (1, 0), (1, 1)])
def test_two_routes_from_one_station_match_simulation(alpha, beta):
    random = np.random.default_rng(1)
    x, y = random.exponential(3, DRAWS), random.exponential(5, DRAWS)
    blend = first_by_blend(3, 5, alpha, beta)
    sample = np.minimum(*(p * x + (1 - p) * y for p in (alpha, beta)))
    agrees(blend.mean, blend.beyond(TIMES), sample)
    choice = first_by_choice(exponential(3), exponential(5), alpha, beta)
    sample = np.minimum(*(np.where(random.random(DRAWS) < p, x, y) for p in (alpha, beta)))
    agrees(choice.mean, choice.beyond(TIMES), sample)


def simulated(drives, family, phase):
    random, means = np.random.default_rng(2), np.array(drives.minutes)[:, None]
    if family == "gamma":
        times = random.gamma((means - drives.shared) / phase, phase, (2, DRAWS))
        return times + random.gamma(drives.shared / phase, phase, DRAWS)
    slow = np.ones((2, DRAWS))
    if family == "hyperexponential":
        chances, factors = zip(*TRAFFIC, strict=True)
        slow = random.choice(factors, (2, DRAWS), p=chances)
        slow[1] = np.where(random.random(DRAWS) < drives.shared / means.max(), *slow)
    shared, whole, times = drives.shared * slow.min(axis=0), means * slow, 0
    for part in STAGES if family == "hypoexponential" else [1]:
        own = random.exponential(whole * part) * (random.random((2, DRAWS)) * whole >= shared)
        times = times + own + random.exponential(shared * part)
    return times


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    "drives",
    [
        Drives((4, 6), 2.5, (2, 0.5)),
        Drives((4, 4), 4, (1, 1)),
        Drives((3, 5), 3, (1, 2)),
        Drives((5, 3), 3, (1, 2)),
        Drives((0, 2), 0, (2, 1)),
    ],
)
def test_families_match_simulation(family, drives):
    sample = (simulated(drives, family, 0.6) + np.array(drives.delays)[:, None]).min(axis=0)
    agrees(*first_arrival(drives, family, 0.6, TIMES), sample)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_partner_that_never_comes_changes_nothing(family):
    mean, beyond = first_arrival(Drives((4, 6), 3, (1, 900)), family, 0.6, TIMES)
    assert mean == pytest.approx(5, abs=1e-4)
    alone = first_arrival(Drives((4, 4), 4, (1, 1)), family, 0.6, TIMES)[1]
    assert beyond == pytest.approx(alone, abs=1e-5)
