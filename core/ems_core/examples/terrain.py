"""The lie of a fictional land, in kilometres around its city: coast, river, lake and towns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from ems_core.base.arrays import Floats
from ems_core.examples.names import invented_names

_STRETCH = np.array([1.15, 0.87])  # wider than tall, as screens are
_COUNTRY_DENSITY = 0.004  # against 1 in the city centre


@dataclass(frozen=True)
class Recipe:
    seed: int
    city: str
    radius_km: float
    city_km: float  # the radius of the built-up area
    districts: int
    villages: int
    village_density: float  # in the middle of a typical village, against 1 in the city centre
    coast_degrees: float  # where the sea lies, anticlockwise from east


@dataclass(frozen=True)
class Terrain:
    """Shapes are shapely geometries. The first town is the city; its districts follow."""

    recipe: Recipe
    region: Any
    still_water: Any
    river: Any
    land: Any
    towns: Floats
    names: list[str]
    spreads_km: Floats
    peaks: Floats

    def density(self, points: Floats) -> Floats:
        """How built-up each point is: about 1 in the city centre."""
        villages = min(4, len(self.towns) - 1)
        km, near = KDTree(self.towns[1:]).query(points, k=list(range(1, villages + 1)))
        local = self.peaks[1:][near] * np.exp(-0.5 * (km / self.spreads_km[1:][near]) ** 2)
        city = np.exp(-0.5 * (np.hypot(*(points - self.towns[0]).T) / self.spreads_km[0]) ** 2)
        total: Floats = _COUNTRY_DENSITY + city + local.sum(axis=1)
        return total


def make_terrain(recipe: Recipe, random: np.random.Generator) -> Terrain:
    radius, turn = recipe.radius_km, np.radians(recipe.coast_degrees)
    # Rows: the direction to the sea, and along the coast.
    axes = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    sea = shapely.Polygon((_blob(random, 900, 0.045, 1.05) * [1.5, 2.3] + [2.1, 0]) @ axes * radius)
    lake = shapely.Polygon((_blob(random, 90, 0.2, 1.4) * [0.13, 0.08] - 0.45) @ axes * radius)
    still_water = shapely.union(shapely.make_valid(sea), shapely.make_valid(lake))
    river = _river(random, axes * radius, 0.05 + 0.0035 * radius)
    border = shapely.Polygon(_blob(random, 140, 0.06, 1.0) * _STRETCH * radius)
    region = _main_parts(border.buffer(0).difference(sea.buffer(0)))
    land = _main_parts(region.difference(shapely.union(still_water, river)))
    shapely.prepare([land, still_water, river])
    towns = _towns(recipe, random, land.buffer(-0.025 * radius))
    count = len(towns)
    size = np.exp(random.normal(0, 0.45, count))
    is_district = np.arange(count) <= recipe.districts
    spreads = np.where(is_district, 0.22, 0.17 * np.sqrt(size)) * min(recipe.city_km, 6)
    spreads[0] = 0.42 * recipe.city_km
    peaks = np.where(is_district, 0.3, recipe.village_density) * size
    names = [recipe.city, *invented_names(random, count - 1)]
    return Terrain(recipe, region, still_water, river, land, towns, names, spreads, peaks)


def waves(random: np.random.Generator, angles: Floats, count: int, smoothness: float) -> Floats:
    """Periodic noise of about unit size, with ever smaller ripples on the larger ones."""
    orders = np.arange(2, count + 2)
    heights = random.normal(size=count) / (orders / 2) ** smoothness
    noise: Floats = np.sin(angles[:, None] * orders + random.uniform(0, 7, count)) @ heights
    return noise / float(np.linalg.norm(heights))


def scatter(random: np.random.Generator, area: Any, count: int) -> Floats:
    """Points spread evenly at random over a polygon."""
    shapely.prepare(area)
    box, points = np.reshape(area.bounds, (2, 2)), np.empty((0, 2))
    while len(points) < count:
        more = random.uniform(box[0], box[1], (count, 2))
        points = np.vstack([points, more[shapely.contains_xy(area, more)]])
    return points[:count]


def _blob(random: np.random.Generator, corners: int, roughness: float, smoothness: float) -> Floats:
    angles = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    radii = 1 + roughness * waves(random, angles, corners // 5, smoothness)
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])


def _river(random: np.random.Generator, axes: Floats, half_width_km: float) -> Any:
    """From far inland, past the city centre, widening to the sea."""
    along = np.linspace(-2.6, 1.2, 260)
    across = 0.09 * waves(random, along * 1.5, 14, 0.9) - 0.2 * along
    across += 0.05 - np.interp(0, along, across)
    course = np.c_[along, across] @ axes
    half_width = half_width_km * (0.7 + 2.6 * np.exp(2.2 * np.minimum(along - 0.6, 0)))
    reaches = shapely.linestrings(np.stack([course[:-1], course[1:]], axis=1))
    banks = shapely.union_all(shapely.buffer(reaches, half_width[1:], quad_segs=3))
    return banks.simplify(half_width_km / 10)


def _main_parts(area: Any) -> Any:
    """Without the slivers that a shore cuts off."""
    parts = shapely.get_parts(area)
    return shapely.multipolygons(parts[shapely.area(parts) > 0.03 * area.area])


def _towns(recipe: Recipe, random: np.random.Generator, inland: Any) -> Floats:
    """Each new town is the one of a few random sites that lies farthest from all others."""
    sites = scatter(random, inland, 4000 + 20 * recipe.villages)
    from_centre = np.hypot(*sites.T)
    chosen = [int(from_centre.argmin())]
    room = np.hypot(*(sites - sites[chosen[0]]).T)
    in_city = from_centre < recipe.city_km
    for number in range(recipe.districts + recipe.villages):
        allowed = in_city if number < recipe.districts else ~in_city
        tried = random.choice(np.flatnonzero(allowed), 12)
        chosen.append(int(tried[room[tried].argmax()]))
        room = np.minimum(room, np.hypot(*(sites - sites[chosen[-1]]).T))
    return sites[chosen]
