"""The stations, fleets and workloads of the fictional regions."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.examples.region import Region
from ems_core.examples.rhythm import demand_by_hour, traffic_by_hour
from ems_core.examples.terrain import Recipe
from ems_core.queueing.load import offered_load
from ems_core.scenario import Hospital, Matrix, Scenario, Settings, Station, Unit
from ems_core.scenario.limits import check_limit

_COUNTY = Recipe(3, "Averly", 23.0, 5.5, 4, 34, village_density=0.2, coast_degrees=140)
_CITY = Recipe(5, "Port Maren", 10.5, 5.6, 15, 22, village_density=0.06, coast_degrees=35)

_AMBULANCE = {
    "fictional": True,
    "response": {"target_minutes": 12, "pre_travel_minutes": 1},
    "work": {
        "on_scene": {"distribution": "lognormal", "median": 20, "sigma": 0.45},
        "transport_share": 0.65,
        "handover": {"distribution": "lognormal", "median": 18, "sigma": 0.4},
    },
}
_COUNTY_OPERATION = {
    "demand": {
        "calls_per_hour": 5.0,
        "by_hour": demand_by_hour(peak_hour=14, swing=0.45),
        "call_types": [
            {"name": "Emergency", "share": 0.6, "priority": 1},
            {"name": "Urgent", "share": 0.3, "priority": 2, "target_minutes": 15},
            {"name": "Routine", "share": 0.1, "priority": 3, "target_minutes": 30, "sirens": False},
        ],
    },
    "travel": {"by_hour": traffic_by_hour(rush=0.1)},
}


def _weibull(shape: float, scale: float) -> dict[str, Any]:
    return {"distribution": "weibull", "shape": shape, "scale": scale, "min": 6, "max": 1440}


_FIRE = {
    "fictional": True,
    "service": "fire",
    "demand": {
        "calls_per_hour": 21.3 / 24,
        "by_hour": demand_by_hour(peak_hour=17, swing=0.5),
        "sizes": (0.9, 0.075, 0.013, 0.006, 0.003, 0.0015, 0.001, 0.0005),
        "area_sizes": [  # the old centre has more large fires
            {"station": "S01", "sizes": (0.87, 0.09, 0.02, 0.009, 0.005, 0.003, 0.002, 0.001)}
        ],
    },
    "travel": {"by_hour": traffic_by_hour(rush=0.15)},
    "response": {"target_minutes": 10, "pre_travel_minutes": 1, "when_all_busy": "mutual-aid"},
    "work": {
        "on_scene": _weibull(0.9, 53.9),
        "durations": [
            {"units": 2, "on_scene": _weibull(1.0, 82)},
            {"units": 3, "on_scene": _weibull(1.3, 190)},
            {"station": "S01", "units": 3, "on_scene": _weibull(1.3, 220)},
        ],
    },
}
# By place in the fleet: the second units of the two busiest stations, and one more.
_DAY_SHIFTS = {1: "Daily 07:00-23:00", 3: "Daily 08:00-20:00", 13: "Daily 08:00-20:00"}
# Target minutes, and the share of zones up to which each applies, most built-up first.
_FIRE_TARGETS = {5.0: 0.1, 6.0: 0.3, 8.0: 0.65, 10.0: 1.0}


def ambulance_county(labels: Mapping[str, str], progress: Progress) -> Scenario:
    region = Region(_COUNTY, 360, progress)
    towns = region.best_towns(14, evenness=0.3)
    stations = _stations(region, towns, capacity=3)
    minutes = region.network.minutes_from(np.arange(len(region.ids)))
    fleet = list(_fleet("A", [*stations[:12], stations[0], stations[1]]))
    for place, shift in _DAY_SHIFTS.items():
        fleet[place] = fleet[place].changed(shift=shift)
    return Scenario(
        stations=stations,
        zones=region.zone_rows(),
        fleet=tuple(fleet),
        hospitals=_hospitals(region, towns[:3]),
        matrices=(Matrix("zones", "zones", region.ids, region.ids, minutes),),
        settings=Settings.parse({**_AMBULANCE, **_COUNTY_OPERATION, **labels}),
        backdrop=region.backdrop(),
    )


def fire_city(labels: Mapping[str, str], progress: Progress) -> Scenario:
    region = Region(_CITY, 2660, progress)
    towns = region.best_towns(19, evenness=0.3)
    # The twelve stations in the most built-up places are the professional ones.
    towns = towns[np.argsort(-region.terrain.density(region.terrain.towns[towns]))]
    stations = tuple(
        station.changed(volunteer=rank >= 12, turnout_minutes=4.0 if rank >= 12 else 1.0)
        for rank, station in enumerate(_stations(region, towns, capacity=2))
    )
    rank = np.argsort(np.argsort(-region.terrain.density(region.points))) / len(region.ids)
    targets = np.array(list(_FIRE_TARGETS))[np.searchsorted(list(_FIRE_TARGETS.values()), rank)]
    return Scenario(
        stations=stations,
        zones=region.zone_rows(targets.tolist()),
        fleet=_fleet("E", [*stations, *stations[:3]]),
        matrices=_station_matrices(region, towns, stations),
        settings=Settings.parse({**_FIRE, **labels}),
        backdrop=region.backdrop(),
    )


def any_size(stations: int, zones: int, units: int, seed: int, progress: Progress) -> Scenario:
    for what, count in {"stations": stations, "zones": zones, "units": units}.items():
        check_limit(what, count, "The generated region")
        if count < 1:
            raise InputError(f"The generated region has {count} {what}. Ask for at least 1.")
    radius = 6.0 * float(np.sqrt(max(stations, 4)))
    villages = stations + stations // 4 + 8
    recipe = Recipe(seed, "Averly", radius, radius / 5, 3 + stations // 12, villages, 0.2, 140)
    region = Region(recipe, zones, progress)
    towns = region.best_towns(stations, evenness=0.3)
    sites = _stations(region, towns, capacity=None)
    hospital_towns = towns[: 1 + stations // 8]
    hospitals = _hospitals(region, hospital_towns)
    to_hospital = region.town_minutes[hospital_towns].T
    labels = {"name": "Generated region (fictional)", "description": "All data is generated."}
    scenario = Scenario(
        stations=sites,
        zones=region.zone_rows(),
        fleet=_fleet("A", [sites[number % stations] for number in range(units)]),
        hospitals=hospitals,
        matrices=(
            *_station_matrices(region, towns, sites),
            Matrix("zones", "hospitals", region.ids, tuple(h.id for h in hospitals), to_hospital),
        ),
        settings=Settings.parse({**_AMBULANCE, **labels}),
        backdrop=region.backdrop(),
    )
    demand = {"calls_per_hour": round(0.4 * units / offered_load(scenario), 2)}
    return scenario.changed(settings=scenario.settings.changed(demand=demand))


def _site(region: Region, town: int) -> dict[str, Any]:
    zone = region.town_zones[town]
    return {"zone": region.ids[zone], **region.position(zone)}


def _stations(region: Region, towns: Ints, capacity: int | None) -> tuple[Station, ...]:
    names = [f"{region.terrain.names[0]} Central", *region.terrain.names[1:]]
    return tuple(
        Station(id=f"S{number:02}", name=names[town], capacity=capacity, **_site(region, town))
        for number, town in enumerate(towns, 1)
    )


def _hospitals(region: Region, towns: Ints) -> tuple[Hospital, ...]:
    """Each a few minutes from the middle of its town, where the station stands."""
    zones = np.abs(region.town_minutes[towns] - 3.5).argmin(axis=1)
    return tuple(
        Hospital(
            id=f"H{number}",
            name=f"{region.terrain.names[town]} Hospital",
            zone=region.ids[zone],
            **region.position(zone),
        )
        for number, (town, zone) in enumerate(zip(towns, zones, strict=True), 1)
    )


def _fleet(prefix: str, homes: list[Station]) -> tuple[Unit, ...]:
    ids = sorted(home.id for home in homes)
    return tuple(Unit(id=f"{prefix}{n:02}", station=home) for n, home in enumerate(ids, 1))


def _station_matrices(
    region: Region, towns: Ints, stations: tuple[Station, ...]
) -> tuple[Matrix, ...]:
    ids = tuple(station.id for station in stations)
    out: Floats = region.town_minutes[towns]
    between = out[:, region.town_zones[towns]] * (1 - np.eye(len(ids)))
    return (
        Matrix("stations", "zones", ids, region.ids, out),
        Matrix("zones", "stations", region.ids, ids, out.T),
        Matrix("stations", "stations", ids, ids, between),
    )
