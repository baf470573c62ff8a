"""A scenario as the arrays that both engines run on."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from ems_core.base.arrays import Floats, Ints
from ems_core.queueing.load import transports
from ems_core.scenario import Scenario, per_scenario
from ems_core.scenario.matrix import Kind
from ems_core.scenario.operation import on_duty, traffic_factors, unit_types
from ems_core.simulation.kernels import records
from ems_core.simulation.kernels.records import Array, Probes, Roads, World
from ems_core.travel.layout import layout_of
from ems_core.travel.legs import curve_of, distances_km, has_zone_times, legs_of, station_minutes
from ems_core.travel.reach import own_turnout_minutes, posted_turnout_minutes

_DRIVING_UNITS = {
    "on-road": records.ON_ROAD,
    "at-destination": records.AT_DESTINATION,
    "finish-trip": records.FINISH_TRIP,
    "third-at-origin": records.THIRD_AT_ORIGIN,
}
_SITES: tuple[Kind, Kind] = ("stations", "hospitals")
MOST_LIVE_ZONES = 1000  # live policies look at every zone for every decision
_MOST_PROBES = 512
_FAR = 1e30  # stands in for infinity where it may be multiplied by 0


def fixed(values: Any, dtype: Any = np.float64) -> Array:
    """Contiguous and read-only: one array type, so each kernel is compiled once."""
    array = np.ascontiguousarray(values, dtype).view()
    array.flags.writeable = False
    return array


def record(dtype: np.dtype[np.void], **values: Any) -> records.Record:
    array = np.zeros(1, dtype).view(np.recarray)
    for name, value in values.items():
        array[name] = value
    return array[0]


def outside_minutes(scenario: Scenario) -> float | None:
    """When mutual aid arrives, if it is used and that is known."""
    response = scenario.settings.response
    return response.mutual_aid_minutes if response.when_all_busy == "mutual-aid" else None


@per_scenario
def world_of(scenario: Scenario) -> World:
    roads, work = _roads(scenario), scenario.settings.work
    zones = np.zeros(len(scenario.zones), records.ZONE)
    zones["reachable"] = np.isfinite(station_minutes(scenario)[scenario.capacities > 0]).any(axis=0)
    if scenario.hospitals:
        given = legs_of(scenario, "zones", "hospitals").minutes
        estimated = roads.to_site[: len(zones), len(scenario.stations) :]
        usable = np.where(np.isfinite(given).any(axis=1, keepdims=True), given, estimated)
        zones["hospital"] = len(zones) + len(scenario.stations) + usable.argmin(axis=1)
    shares = (np.arange(64) + 0.5) / 64
    times = [np.quantile(time.quantiles(4096), shares) for time in (work.on_scene, work.handover)]
    return World(roads, fixed(zones, records.ZONE), fixed(on_duty(scenario), bool), fixed(times))


def _roads(scenario: Scenario) -> Roads:
    layout, settings = layout_of(scenario), scenario.settings
    points = np.vstack([layout.zones, layout.stations, layout.hospitals])
    grid, cell_starts, cell_zones = _nearest_zone_grid(points, layout.zones)
    origins: tuple[Kind, ...] = ("zones", *_SITES)
    to_site = np.block([[legs_of(scenario, a, b).minutes for b in _SITES] for a in origins])
    if not np.isfinite(to_site).all():  # a unit that got somewhere can also get away
        km = distances_km(points, points[len(scenario.zones) :])
        to_site = np.where(np.isfinite(to_site), to_site, curve_of(scenario).minutes(km))
    zone_matrix = has_zone_times(scenario)
    spread, network = settings.travel.spread, scenario.is_maintenance
    return Roads(
        settings=record(
            records.SETTINGS,
            **curve_of(scenario)._asdict(),
            **spread.model_dump(include={"b0", "b1", "b2"}),
            **grid,
            no_siren=settings.travel.no_siren_speed,
            detour=settings.travel.detour,
            zones=len(scenario.zones),
            stations=len(scenario.stations),
            driving_units=_DRIVING_UNITS[settings.travel.driving_units],
            types=len(unit_types(scenario)),
            log_t=spread.distribution == "log-t",
            queue=settings.response.when_all_busy == "queue",
            often_transported=transports(scenario) and settings.work.transport_share > 0.2,
            finite=network,
            moves_standing=network and settings.travel.driving_units == "finish-trip",
            outside=outside_minutes(scenario) or 0.0,
        ),
        points=fixed(points),
        from_site=fixed(np.vstack([legs_of(scenario, a, "zones").minutes for a in _SITES]).T),
        to_site=fixed(to_site),
        between=fixed(
            legs_of(scenario, "zones", "zones").minutes if zone_matrix else np.empty((0, 0))
        ),
        cell_starts=fixed(cell_starts, np.int64),
        cell_zones=fixed(cell_zones, np.int64),
        turnout=fixed(np.r_[posted_turnout_minutes(scenario), own_turnout_minutes(scenario)]),
        traffic=fixed(traffic_factors(scenario)),
    )


def _nearest_zone_grid(points: Floats, zones: Floats) -> tuple[dict[str, float], Ints, Ints]:
    """Square cells over all places, each listing every zone that is nearest somewhere in it."""
    box = np.array([points.min(axis=0) - 1e-6, points.max(axis=0) + 1e-6])
    return _grid_over(box.tobytes(), zones.tobytes())


@lru_cache(maxsize=4)  # variants of a scenario mostly share their zones
def _grid_over(box: bytes, zone_points: bytes) -> tuple[dict[str, float], Ints, Ints]:
    (corner, far), zones = (np.frombuffer(data).reshape(-1, 2) for data in (box, zone_points))
    span = far - corner
    side = float(span.max()) / min(int(8 * np.sqrt(len(zones))), 300)
    columns, rows = np.ceil(span / side).astype(int)
    centres = corner + side * (np.mgrid[:rows, :columns].reshape(2, -1)[::-1].T + 0.5)
    distinct, first = np.unique(zones, axis=0, return_index=True)
    tree = KDTree(distinct)
    near = tree.query_ball_point(centres, tree.query(centres)[0] + 1.4143 * side)
    grid = {"left": corner[0], "bottom": corner[1], "columns": columns, "rows": rows}
    starts = np.cumsum([0, *map(len, near)])
    return grid | {"cells_per_km": 1 / side}, starts, first[np.concatenate(near)]


def traffic_layers(scenario: Scenario) -> tuple[Floats, Ints]:
    """The few levels of traffic that policies tell apart, and which of them each hour has."""
    return np.unique(np.round(traffic_factors(scenario) * 20) / 20, return_inverse=True)


def sample_zones(scenario: Scenario, most: int) -> tuple[Ints, Floats]:
    """All zones with demand and their shares; or, if too many, an even spread that stands in."""
    shares = scenario.demand_shares
    if np.count_nonzero(shares) <= most:
        return np.flatnonzero(shares), shares[shares > 0]
    order = KDTree(layout_of(scenario).zones, leafsize=1).indices  # neighbours stay together
    picks = np.searchsorted(np.cumsum(shares[order]), (np.arange(most) + 0.5) / most)
    zones, times = np.unique(order[picks], return_counts=True)
    return zones, times / most


@per_scenario
def probes_of(scenario: Scenario) -> Probes:
    roads = world_of(scenario).roads
    zones, shares = sample_zones(scenario, _MOST_PROBES)
    # Whole vector widths, as the kernel would otherwise do the remainder one by one.
    padding = (0, -len(zones) % 64)
    zones, shares = np.pad(zones, padding), np.pad(shares, padding)
    if len(roads.between):
        from_zones = roads.between[:, zones]
    else:
        km = distances_km(roads.points[: len(scenario.zones)], roads.points[zones])
        from_zones = curve_of(scenario).minutes(km)
    minutes = np.minimum(np.vstack([from_zones, roads.from_site[zones].T]), _FAR)
    rows = [np.round(shares * 2**24), scenario.target_minutes[zones], 0 * shares, zones]
    return Probes(fixed(minutes, np.float32), np.array(rows, dtype=np.float32))


NO_PROBES = Probes(fixed(np.empty((0, 0)), np.float32), np.empty((4, 0), np.float32))
