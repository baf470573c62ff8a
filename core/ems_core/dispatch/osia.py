"""OSIA: one step of improvement on closest-first, with its future cost approximated.

After Usanov, van de Ven and van der Mei (2020), section 4.2. The departures from the paper and
the rule for the horizon are in docs/methods/dispatch.md.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ems_core.base.arrays import Ints
from ems_core.dispatch.model import Choose, DispatchModel

_MEMORY_BYTES = 128 * 2**20  # for remembered answers; the longest unused are dropped first


def default_horizon(model: DispatchModel) -> float:
    """Twice the time in which an average unit forgets whether it began busy, in minutes.

    That memory fades as exp(-r t), and OSIA flattens it to 1 / (r T) over the horizon T. Only
    T = 2 / r gives two units being away together its true weight, 1 / (2 r).
    """
    requests = model.sent * float(model.rates.sum()) / max(int(model.units.sum()), 1)
    return 2 / (model.return_rate + requests)


def osia(model: DispatchModel, horizon: float | None = None) -> Choose:
    """A plan that works out each state when first asked, looking `horizon` minutes ahead."""
    from ems_core.dispatch.kernels.osia import decide

    if model.sent not in (1, 2):
        raise ValueError("OSIA sends one or two units to an incident.")
    if not 0 < model.return_rate < np.inf:
        raise ValueError("The rate at which units return must be above 0.")
    minutes = default_horizon(model) if horizon is None else float(horizon)
    if not 0 < minutes < np.inf:
        raise ValueError("The horizon must be a number of minutes above 0.")
    units = np.array(model.units, dtype=np.int64)
    station_of = np.repeat(np.arange(len(units)), units)
    place = np.arange(len(station_of)) - (np.cumsum(units) - units)[station_of]
    order = np.ascontiguousarray(np.argsort(model.minutes[station_of].T, axis=1, kind="stable"))
    rates = np.array(model.rates, dtype=np.float64)
    late = np.array(
        model.late if model.sent == 2 else model.late[:, :, None], np.float64, order="C"
    )
    return_rate, sent = float(model.return_rate), model.sent

    @lru_cache(maxsize=_MEMORY_BYTES // (2 * sent * len(rates) + 8 * len(units) + 400))
    def answer(state: bytes) -> NDArray[np.int16]:
        available = np.frombuffer(state, dtype=np.int64)
        if len(available) != len(units) or (available < 0).any() or (available > units).any():
            raise ValueError("Give each station's available units, from 0 to the number it has.")
        # A station's units leave in turn: 0 is the next to go, and those below 0 are away.
        turn = place - (units - available)[station_of]
        return decide(turn, station_of, order, rates, late, sent, return_rate, minutes)

    def choose(available: Ints) -> Ints:
        return answer(np.asarray(available, dtype=np.int64).tobytes()).astype(np.int64)

    return choose
