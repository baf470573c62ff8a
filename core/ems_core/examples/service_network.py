"""The fictional service network: machines at customers' sites, across a province."""

from collections.abc import Mapping

import numpy as np

from ems_core.base.arrays import Ints
from ems_core.base.progress import Progress
from ems_core.examples.region import Region
from ems_core.examples.terrain import Recipe
from ems_core.scenario import Hospital, Matrix, Scenario, Settings, Station, Unit, Zone
from ems_core.scenario.matrix import Kind

_PROVINCE = Recipe(3, "Carrow", 85.0, 12.0, 2, 26, village_density=0.4, coast_degrees=200)
_SETTINGS = {
    "fictional": True,
    "service": "maintenance",
    "demand": {"calls_per_hour": 1.2},
    "response": {"target_minutes": 60},
    "travel": {"no_siren_speed": 1, "driving_units": "finish-trip"},
    "work": {"on_scene": {"mean": 180}},
    "parts": {"failure_share": 0.02, "restock_days": 3},
}
_KINDS = {"Press": 1.5, "Lathe": 1.0, "Kiln": 0.6, "Packer": 0.9}  # by how often they fail
_STOCK = (2, 1, 1)


def service_network(labels: Mapping[str, str], progress: Progress) -> Scenario:
    region = Region(_PROVINCE, 400, progress)
    towns = region.best_towns(7, evenness=0.8)
    names = region.terrain.names
    sites = region.town_zones[towns]
    stores = np.abs(region.town_minutes[towns[:3]] - 15).argmin(axis=1)
    in_reach = region.town_minutes[towns].min(axis=0) < 55
    plants = _spread_out(region, np.flatnonzero(in_reach), np.r_[sites, stores], 40)
    bases = tuple(
        Station(id=f"B{n}", name=names[town], **region.position(site))
        for n, (town, site) in enumerate(zip(towns, sites, strict=True), 1)
    )
    warehouses = tuple(
        Hospital(id=f"W{n + 1}", name=f"{names[towns[n]]} Store", parts=_STOCK[n], **where)
        for n, where in enumerate(map(region.position, stores))
    )
    machines = _machines(region, plants)
    places: dict[Kind, tuple[tuple[str, ...], Ints]] = {
        "zones": (tuple(machine.id for machine in machines), plants),
        "stations": (tuple(base.id for base in bases), sites),
        "hospitals": (tuple(warehouse.id for warehouse in warehouses), stores),
    }
    minutes = {kind: region.network.minutes_from(at) for kind, (_, at) in places.items()}
    homes = sorted(base.id for base in (*bases, *bases[:3]))
    return Scenario(
        stations=bases,
        zones=machines,
        fleet=tuple(Unit(id=f"E{n:02}", station=home) for n, home in enumerate(homes, 1)),
        hospitals=warehouses,
        matrices=tuple(
            Matrix(start, end, origins, ids, minutes[start][:, to] * (at[:, None] != to))
            for start, (origins, at) in places.items()
            for end, (ids, to) in places.items()
        ),
        settings=Settings.parse({**_SETTINGS, **labels}),
        backdrop=region.backdrop(),
    )


def _spread_out(region: Region, free: Ints, taken: Ints, count: int) -> Ints:
    """Each is the one of a few random sites that lies farthest from all those before it."""
    chosen = list(taken)
    for _ in range(count):
        tried = region.random.choice(np.setdiff1d(free, chosen), 5, replace=False)
        apart = np.linalg.norm(region.points[tried, None] - region.points[chosen], axis=2)
        chosen.append(tried[apart.min(axis=1).argmax()])
    return np.sort(chosen[len(taken) :])


def _machines(region: Region, plants: Ints) -> tuple[Zone, ...]:
    kinds = region.random.choice(list(_KINDS), len(plants)).tolist()
    return tuple(
        Zone(id=f"M{n:02}", name=f"{kind} {n}", demand=_KINDS[kind], **region.position(plant))
        for n, (kind, plant) in enumerate(zip(kinds, plants, strict=True), 1)
    )
