"""Generated regions, and chapter 5 written out slowly in the paper's own variables."""

from math import exp, prod

import numpy as np
from scipy.optimize import root

from ems_core.queueing.system import System


def region(seed, stations=6, zones=9, hourly=4.0, work=15.0):
    random = np.random.default_rng(seed)
    sites, homes = random.uniform(0, 15, (stations, 1, 2)), random.uniform(0, 15, (zones, 2))
    drive = np.linalg.norm(sites - homes, axis=2)
    return System(
        rates=random.dirichlet(np.full(zones, 3.0)) * hourly / 60,
        response=drive,
        work=work * random.uniform(0.7, 1.3, zones),
        back=drive * random.uniform(0.9, 1.3, drive.shape),
        targets=random.uniform(5, 8, zones),
    )


def sorting(system, x):
    """a[i, j, k] of (5.14)-(5.17): site i holds the k-th farthest unit from zone j."""
    a = np.zeros((*system.response.shape, x.sum()))
    for j in range(len(system.rates)):
        for k, i in enumerate(sorted(np.flatnonzero(x), key=lambda i: -system.response[i, j])):
            a[i, j, k] = 1
    return a


def busy(system, x, d):
    """(5.12) without districting; with it, the root of (5.30)-(5.34)."""
    load = system.rates * system.busy_minutes
    if d is None:
        return (1 - 1 / (load.sum(axis=1) + 1)) * x
    a = sorting(system, x)[:, :, max(x.sum() - d, 0) :]
    found = root(lambda f: f + np.einsum("i,ijk,ij->i", f, a, load) - x, np.full(len(x), 0.5))
    assert np.abs(found.fun).max() < 1e-9
    return (1 - found.x) * x


def objective(system, x, name, d, exponential=False):
    goal, _, form = name.partition("-")
    a, n = sorting(system, x), x.sum()
    s = np.einsum("ijk,i->jk", a, busy(system, x, d if form else None))
    y = np.einsum("ijk,ij->jk", a, system.response)
    ranks = range(max(n - d, 0) if name in ("mesd-po", "mecd-po", "mmrt-po") else 0, n)

    def total(value):
        return np.array(
            [
                sum((1 - s[j, t]) * value(y[j, t], tau) * prod(s[j, t + 1 :]) for t in ranks)
                for j, tau in enumerate(system.targets)
            ]
        )

    answered, minutes = total(lambda w, tau: 1), total(lambda w, tau: w)
    covered = total(lambda w, tau: 1 - exp(-tau / w) if exponential else w <= tau)
    return {
        "mesd": 60 * system.rates @ answered,
        "mecd": 60 * system.rates @ covered,
        "mmrt": system.rates @ minutes / (system.rates @ answered),
        "p4": max(minutes / answered),
        "p7": sum(np.maximum(minutes / answered - system.targets, 0)),
    }[goal]
