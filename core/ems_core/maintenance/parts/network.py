"""The spare-parts model as arrays, and what a way of running it comes to. Rates are per minute."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.scenario.parts import Parts
from ems_core.scenario.tolerance import TOLERANCE_MINUTES

DAY = 1440.0
YEAR = 365 * DAY

# An action is (source, donor, receiver): the thesis's (x, y, z), counting warehouses from 0.
NONE, CENTRAL = -1, -2

PolicyName = Literal["cf", "oc", "ocr", "ocp", "ocpr"]


class PolicyClass(NamedTuple):
    """What a policy may do besides repairing from the closest warehouse (section 6.4.1)."""

    chooses: bool
    moves: bool
    replaces: bool
    contains: tuple[PolicyName, ...]


CLASSES: dict[PolicyName, PolicyClass] = {
    "cf": PolicyClass(False, False, False, ()),
    "oc": PolicyClass(True, False, False, ("cf",)),
    "ocr": PolicyClass(True, True, False, ("oc",)),
    "ocp": PolicyClass(True, False, True, ("oc",)),
    "ocpr": PolicyClass(True, True, True, ("ocr", "ocp")),
}


class Tally(NamedTuple):
    """How often each thing that costs money happens."""

    repairs: float = 0  # with a warehouse's part
    early: float = 0
    central_repairs: float = 0
    central_early: float = 0
    moves: float = 0
    late: float = 0
    late_minutes: float = 0


@dataclass(frozen=True, eq=False)
class Network:
    settings: Parts
    stock: Ints  # by warehouse, all on the shelf at the start
    minutes: Floats  # R: warehouses x machines, infinite where there is no way
    targets: Floats  # t*, by machine
    life_minutes: Floats  # the mean, by machine
    down_minutes: float

    @property
    def machines(self) -> int:
        return len(self.targets)

    @property
    def warehouses(self) -> int:
        return len(self.stock)

    @property
    def levels(self) -> int:
        return self.settings.levels

    @property
    def discount(self) -> float:
        return 1 / (self.settings.horizon_days * DAY)

    @property
    def restock_minutes(self) -> float:
        return self.settings.restock_days * DAY

    @property
    def load(self) -> float:
        """Rho: failures in one restocking time, for each part."""
        return float((1 / self.life_minutes).sum() * self.restock_minutes / self.stock.sum())

    @property
    def sudden(self) -> Floats:
        """Alpha by condition: the chance that leaving it is a failure."""
        chances = np.zeros(self.levels + 1)
        chances[1:] = _by_condition(self.settings.sudden_failures or (0.0,), self.levels)
        chances[1] = 1
        return chances

    @property
    def rates(self) -> Floats:
        """Mu, machines x conditions, scaled so that each Cox lifetime has its machine's mean."""
        lengths = _by_condition(self.settings.level_lengths or (1.0,), self.levels)
        reached = np.r_[np.cumprod(1 - self.sudden[:1:-1])[::-1], 1.0]
        wear = (lengths @ reached) / np.outer(self.life_minutes, lengths)
        rates: Floats = np.c_[np.full(self.machines, 1 / self.down_minutes), wear]
        return rates

    @property
    def late_minutes(self) -> Floats:
        beyond = self.minutes - self.targets
        return np.where(beyond > TOLERANCE_MINUTES, beyond, 0.0)

    @property
    def repair_costs(self) -> Floats:
        """Warehouses x machines, with the penalties."""
        late, prices = self.late_minutes, Tally(*self.prices)
        way = np.isfinite(late)
        penalty = prices.late * (late > 0) + prices.late_minutes * np.where(way, late, 0)
        return np.where(way, prices.repairs + penalty, np.inf)

    @property
    def prices(self) -> Floats:
        """The cost of one of each thing in a `Tally` (section 6.3.3)."""
        own = self.settings
        prices = Tally(
            repairs=own.repair_cost + own.restock_cost,
            early=own.early_cost + own.restock_cost,
            central_repairs=own.central_cost,
            central_early=own.central_cost,
            moves=own.move_cost,
            late=own.late_cost,
            late_minutes=own.late_hour_cost / 60,
        )
        return np.array(prices)


class Outcome(NamedTuple):
    """Yearly figures, averaged over the future with the discount's weights, from today's stock."""

    cost: float
    tally: Tally
    margin: float = 0.0  # half the 95% interval of a simulated cost
    saving_margin: float = 0.0  # the same for its difference from closest-first


def _by_condition(from_new: tuple[float, ...], levels: int) -> Floats:
    return np.array([*from_new, *[from_new[-1]] * levels][:levels][::-1])
