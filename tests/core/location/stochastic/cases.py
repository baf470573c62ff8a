"""Choices and scores for the search tests."""

from itertools import product

import numpy as np

from ems_core.location.choices import Choices


def free_choices(sites, units, most=1, max_changes=None):
    today = np.bincount(np.arange(units) % sites, minlength=sites)
    return Choices(units, np.zeros(sites, np.int64), np.full(sites, most), today, max_changes)


def random_choices(rng):
    """Often impossible."""
    least = (rng.random(5) < 0.2).astype(np.int64)
    most, today = least + rng.integers(0, 4, 5), rng.integers(0, 3, 5)
    return Choices(int(rng.integers(1, 8)), least, most, today, [None, 0, 1, 2][rng.integers(4)])


def brute_force(choices):
    plans = np.array(list(product(*(range(most + 1) for most in choices.most))))
    return plans[choices.allows(plans)]


def rugged_score(sites, seed):
    """Random gains and losses between pairs of sites, which makes many local optima."""
    pairs = np.random.default_rng(seed).normal(size=(sites, sites))

    def score(plans):
        cost = np.einsum("pi,ij,pj->p", plans, pairs, plans)
        return cost, np.zeros(len(plans)), cost

    return score
