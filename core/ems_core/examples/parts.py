"""Random spare-part networks.

D. Usanov, Emergency Response Networks (2020), section 6.4. A unit of time there is a minute here,
and a minute's drive is a kilometre.
"""

import numpy as np

from ems_core.base.arrays import Flags, Floats
from ems_core.base.errors import InputError
from ems_core.examples.networks import thesis_settings
from ems_core.scenario import Hospital, Scenario, Settings, Station, Unit, Zone
from ems_core.scenario.limits import LIMITS

_SIDE, _TARGET, _DISCOUNT = 33.0, 10.0, 0.95
_BATCH, _MOST_LAYOUTS, _MOST_PAIRS = 250, 100_000, 10_000_000
_NAMES = ("late_hour_cost", "repair_cost", "early_cost", "move_cost", "central_cost")
_COSTS = {1: (3, 1, 0.2, 0.2, 10), 2: (6, 10, 0.2, 0.2, 100), 3: (0, 0, 0, 0, 10)}


def random_parts_network(
    machines: int = 2,
    warehouses: int = 2,
    parts: int = 2,
    *,
    levels: int = 2,
    load: float = 1.0,
    cost_setting: int = 1,
    seed: int = 0,
) -> Scenario:
    """J machines, I warehouses and K parts, with N, rho and a cost setting of section 6.4.2.

    The parts are dealt over the warehouses in turn. Each machine has a base and an engineer at
    hand, as far as a scenario can hold them; the studies of spare parts use neither.
    """
    if min(machines, warehouses, parts, levels) < 1 or load <= 0 or cost_setting not in _COSTS:
        raise InputError("Give counts of 1 or more, a load above 0, and cost setting 1, 2 or 3.")
    stores, sites = (1000 * points for points in _places(machines, warehouses, seed))
    restocking = machines / (levels * load * parts)
    steps = restocking * parts + machines  # tau, the rate of the steps that are discounted
    settings = {
        **thesis_settings(f"Random parts network {seed}", _TARGET),
        "demand": {"calls_per_hour": 60 * machines / levels},
        "work": {"on_scene": {"mean": 1}},
        "parts": {
            "levels": levels,
            "sudden_failures": (),
            "restock_days": 1 / restocking / 1440,
            "down_hours": 1 / 60,
            "horizon_days": _DISCOUNT / (1 - _DISCOUNT) / steps / 1440,
            "restock_cost": 0,
            "late_cost": 1,
            **dict(zip(_NAMES, _COSTS[cost_setting], strict=True)),
        },
    }
    try:
        parsed = Settings.parse(settings)
    except InputError:
        raise InputError(
            "With these numbers, parts would wear or arrive faster than a scenario allows. Ask for "
            "fewer machines, or for more levels, parts or load."
        ) from None
    stock = np.bincount(np.arange(parts) % warehouses, minlength=warehouses).tolist()
    numbered = list(enumerate(sites.tolist(), 1))
    staffed = numbered[: min(LIMITS["stations"], LIMITS["units"])]
    return Scenario(
        stations=tuple(Station(id=f"B{n}", x=x, y=y) for n, (x, y) in staffed),
        zones=tuple(Zone(id=f"M{n}", x=x, y=y) for n, (x, y) in numbered),
        fleet=tuple(Unit(id=f"E{n}", station=f"B{n}") for n, _ in staffed),
        hospitals=tuple(
            Hospital(id=f"W{n + 1}", x=x, y=y, parts=stock[n])
            for n, (x, y) in enumerate(stores.tolist())
        ),
        settings=parsed,
    )


def _places(machines: int, warehouses: int, seed: int) -> tuple[Floats, Floats]:
    """Each has one of the other kind within the target.

    As in the thesis, all are uniform in the square and drawn anew until that holds. With many
    places it never does: then the machines, and any warehouse left without one, are drawn in reach.
    """
    random = np.random.default_rng(seed)
    for _ in range(min(_MOST_LAYOUTS, _MOST_PAIRS // (machines * warehouses)) // _BATCH):
        points = random.uniform(0, _SIDE, (_BATCH, warehouses + machines, 2))
        near = _near(points[:, :warehouses], points[:, warehouses:])
        fits = np.all(np.any(near, axis=1), axis=1) & np.all(np.any(near, axis=2), axis=1)
        for found in points[fits]:
            return found[:warehouses], found[warehouses:]
    stores = random.uniform(0, _SIDE, (warehouses, 2))
    sites = _in_reach(stores, machines, random)
    unused = ~_near(stores, sites).any(axis=1)
    stores[unused] = _in_reach(sites, int(unused.sum()), random)
    return stores, sites


def _in_reach(others: Floats, count: int, random: np.random.Generator) -> Floats:
    points = np.empty((0, 2))
    while len(points) < count:
        drawn = random.uniform(0, _SIDE, (_BATCH, 2))
        points = np.r_[points, drawn[_near(drawn, others).any(axis=1)]]
    return points[:count]


def _near(some: Floats, others: Floats) -> Flags:
    near: Flags = np.linalg.norm(some[..., None, :] - others[..., None, :, :], axis=-1) <= _TARGET
    return near
