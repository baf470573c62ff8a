"""Erlang's loss and delay formulas. `load` is the offered load in erlangs: busy units wanted."""

import numpy as np

from ems_core.base.arrays import Floats


def erlang_b(units: int, load: float) -> float:
    """The share of calls that find every unit busy and are lost."""
    lost = 1.0
    for count in range(1, units + 1):
        lost = load * lost / (count + load * lost)
    return lost


def erlang_c(units: int, load: float) -> float:
    """The share of calls that have to wait."""
    if load >= units:
        return 1.0
    lost = erlang_b(units, load)
    return lost / (1 - load / units * (1 - lost))


def available_chances(units: int, load: float, *, queued: bool) -> Floats:
    """The chance that 0, 1, ... `units` units are available."""
    steps = np.log(max(load, 1e-300) / np.arange(1, units + 1))
    logs = np.concatenate([[0.0], np.cumsum(steps)])
    busy = np.exp(logs - logs.max())
    if queued and load < units:
        busy[-1] /= 1 - load / units
    chances: Floats = busy[::-1] / busy.sum()
    return chances
