from itertools import combinations_with_replacement

import numpy as np

from ems_core import Progress
from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.studies.shared.siting.limits import choices_of
from ems_core.studies.shared.siting.parameters import Limits
from ems_core.studies.shared.siting.sites import sites_of
from ems_core.tuning.siting.fairness import estimates
from ems_core.tuning.siting.frontier import Archive
from tests.core.tuning.siting.cases import REGION


def test_the_search_finds_the_best_plan_by_its_estimate():
    sites, every = sites_of(REGION), combinations_with_replacement(range(6), 5)
    every = np.array([np.bincount(homes, minlength=6) for homes in every])
    best = every[estimates(sites.estimator, every, Progress())["mean-time"].argmin()]
    archive = Archive(sites.estimator, choices_of(sites, Limits()), seed=1)
    archive.descend([sites.today], {"mean-time": 1.0}, Deadline(NO_LIMIT))
    assert archive.front("mean-time", "gini")[0].tolist() == best.tolist()
