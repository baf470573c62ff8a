"""A fictional region before any service runs in it: zones, demand, roads and sites."""

from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from ems_core.base.arrays import Floats, Ints
from ems_core.base.progress import Progress
from ems_core.examples.roads import Network, make_roads
from ems_core.examples.terrain import Recipe, make_terrain, scatter
from ems_core.scenario import Feature, Zone

_SAMPLES_PER_ZONE = 12
_ORIGIN_METRES = 500_000  # keeps coordinates positive, as national grids do


class Region:
    """Zones are numbered outward from the city centre, and are smaller where people live."""

    def __init__(self, recipe: Recipe, zones: int, progress: Progress) -> None:
        progress.report(0.0, "Generating the region")
        self.random = np.random.default_rng(recipe.seed)
        self.terrain = make_terrain(recipe, self.random)
        self.roads = make_roads(self.terrain, self.random)
        progress.check()
        self.points, people = self._zones(zones)
        self.demand = np.maximum(1, np.round(people / people.mean() * 400))
        self.ids = tuple(str(10 ** len(str(zones)) + number + 1) for number in range(zones))
        self.town_zones: Ints = KDTree(self.points).query(self.terrain.towns)[1]
        progress.check()
        progress.report(0.5, "Finding routes")
        self.network = Network(self.terrain, self.roads, self.points)
        self.town_minutes = self.network.minutes_from(self.town_zones)
        progress.check()

    def best_towns(self, count: int, evenness: float) -> Ints:
        """Towns added one by one where they cut most driving, in the order they were added.

        `evenness` runs from 0, to follow the demand, to 1, to treat all zones alike.
        """
        weights = self.demand ** (1 - evenness)
        cost = self.town_minutes[:, :: 1 + len(weights) // 3000] ** 1.5
        weights = weights[:: 1 + len(weights) // 3000]
        chosen, best = [0], cost[0]
        while len(chosen) < count:
            total = np.minimum(cost, best) @ weights
            total[chosen] = np.inf
            chosen.append(int(total.argmin()))
            best = np.minimum(best, cost[chosen[-1]])
        return np.array(chosen)

    def position(self, zone: int) -> dict[str, Any]:
        x, y = _metres(self.points[zone]).tolist()
        return {"x": x, "y": y}

    def zone_rows(self, targets: list[float] | None = None) -> tuple[Zone, ...]:
        towns = KDTree(self.terrain.towns).query(self.points)[1].tolist()
        points, demand = _metres(self.points).tolist(), self.demand.tolist()
        return tuple(
            Zone(
                id=self.ids[row],
                name=f"{self.terrain.names[towns[row]]} {self.ids[row]}",
                x=x,
                y=y,
                demand=demand[row],
                target_minutes=targets[row] if targets else None,
            )
            for row, (x, y) in enumerate(points)
        )

    def backdrop(self) -> tuple[Feature, ...]:
        terrain = self.terrain
        shapes = {
            "region": [terrain.region],
            "water": [shapely.union(terrain.still_water, terrain.river)],
            "road": self.roads.main,
            "motorway": self.roads.motorways,
            "bridge": self.roads.bridges,
            "place": shapely.points(terrain.towns),
        }
        return tuple(
            Feature.parse(
                {"kind": kind, "wkt": wkt, "name": terrain.names[row] if kind == "place" else ""}
            )
            for kind, group in shapes.items()
            for row, wkt in enumerate(shapely.to_wkt(shapely.transform(group, _metres)))
        )

    def _zones(self, count: int) -> tuple[Floats, Floats]:
        """Centres evened out by Lloyd's method, and how many people live nearest to each."""
        land = self.terrain.land
        samples = scatter(self.random, land, max(_SAMPLES_PER_ZONE * count, 20_000))
        density = self.terrain.density(samples)
        pull = density**0.5
        points = samples[self.random.choice(len(samples), count, False, pull / pull.sum())]
        for _ in range(3):
            zone = KDTree(points).query(samples)[1]
            people = np.bincount(zone, density, count)
            sums = np.column_stack([np.bincount(zone, density * axis, count) for axis in samples.T])
            centres = sums / np.maximum(people, 1e-12)[:, None]
            usable = (people > 0) & shapely.contains_xy(land, centres)
            points = np.where(usable[:, None], centres, points)
        order = np.argsort(np.hypot(*points.T))
        return points[order], (people * self.random.lognormal(0, 0.25, count))[order]


def _metres(km: Floats) -> Floats:
    return np.round(km * 1000) + _ORIGIN_METRES
