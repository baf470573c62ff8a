"""Every state of a small model, for checks by brute force."""

from itertools import product

import numpy as np


def states(model):
    return list(product(*(range(count + 1) for count in model.units)))


def state_arrays(model):
    return map(np.array, states(model))
