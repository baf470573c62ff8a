"""From a scenario to its spare-parts network, or a part of it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Ints
from ems_core.base.errors import InputError
from ems_core.base.words import counted
from ems_core.maintenance.parts.network import Network
from ems_core.scenario import Place, Scenario
from ems_core.scenario.lookup import places_named
from ems_core.travel.legs import legs_of


class Selection(NamedTuple):
    network: Network
    machines: tuple[Place, ...]
    warehouses: tuple[Place, ...]


def select(
    scenario: Scenario,
    machines: Sequence[str] = (),
    warehouses: Sequence[str] = (),
    stock: Sequence[int] = (),
) -> Selection:
    """Given only machines, their closest warehouses join them, and the other way round."""
    if not scenario.is_maintenance:
        raise InputError('Spare parts need a service network. Set service = "maintenance".')
    if not scenario.hospitals:
        raise InputError("There are no warehouses. Add some, each with its spare parts.")
    drives = legs_of(scenario, "hospitals", "zones").minutes
    closest = drives.argmin(axis=0)
    served = _positions(scenario.zones, machines, "machine")
    stores = _positions(scenario.hospitals, warehouses, "warehouse")
    if warehouses and not machines:
        served = served[np.isin(closest, stores)]
    served = served[scenario.demand_shares[served] > 0]
    if not len(served):
        raise InputError(
            "No machine that ever fails is chosen, or has a chosen warehouse as its closest. "
            "Name the machines to plan for."
        )
    if machines and not warehouses:
        stores = np.unique(closest[served])
    settings, own = scenario.settings, scenario.settings.parts
    minutes = drives[np.ix_(stores, served)] + settings.response.pre_travel_minutes
    per_hour = settings.demand.calls_per_hour * own.failure_share * scenario.demand_shares[served]
    soonest = np.nan_to_num(minutes.min(axis=0), posinf=0.0)
    down = settings.work.on_scene.mean_minutes + float(np.average(soonest, weights=per_hour))
    network = Network(
        settings=own,
        stock=_stock(scenario, stores, stock),
        minutes=minutes,
        targets=scenario.target_minutes[served],
        life_minutes=60 / per_hour,
        down_minutes=max(down, 1e-3) if own.down_hours is None else 60 * own.down_hours,
    )
    return Selection(
        network,
        tuple(scenario.zones[at] for at in served),
        tuple(scenario.hospitals[at] for at in stores),
    )


def _positions(places: Sequence[Place], names: Sequence[str], noun: str) -> Ints:
    """Without names, all of them."""
    found = places_named(places, names, noun)
    return np.array(list(dict.fromkeys(found)) or range(len(places)), dtype=np.int64)


def _stock(scenario: Scenario, stores: Ints, given: Sequence[int]) -> Ints:
    if given and len(given) != len(stores):
        ids = ", ".join(scenario.hospitals[at].id for at in stores)
        raise InputError(
            f"The stock has {counted(len(given), 'number')}. Give one for each warehouse: {ids}."
        )
    stock = np.array(given or [scenario.hospitals[at].parts for at in stores], dtype=np.int64)
    if not stock.any():
        raise InputError(
            "The warehouses hold no spare parts. Enter them in the table of warehouses, or give "
            "this study a stock."
        )
    return stock
