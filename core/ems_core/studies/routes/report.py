"""The answer of the `routes` study."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import NamedTuple

import shapely

from ems_core.base.arrays import Floats
from ems_core.base.vocabulary import say
from ems_core.results.parts import Layer, Shape, Table
from ems_core.results.result import Result
from ems_core.results.tabulate import column, table_of
from ems_core.scenario import Scenario, Station
from ems_core.studies.routes.parameters import RoutesParameters
from ems_core.studies.shared.wording import NOT_GIVEN
from ems_core.studies.study import provenance
from ems_core.travel.roads import Route


class Area(NamedTuple):
    minutes: float
    square_km: float
    demand_share: float
    wkt: str  # in the scenario's coordinates


class Drives(NamedTuple):
    stations: list[Station]  # where they start
    nearest_minutes: Floats  # by zone
    areas: list[Area]  # the smallest first
    routes: list[tuple[Station, Route]]  # to the zone that was asked for, the fastest first


def result_of(scenario: Scenario, parameters: RoutesParameters, drives: Drives) -> Result:
    stations, nearest, areas, routes = drives
    source = stations[0].label if len(stations) == 1 else say("the nearest {station}")
    summary = say(
        "{share:share} of {demand lies|failures lie} within {minutes:g} min of driving from "
        "{source}.",
        share=areas[-1].demand_share,
        minutes=areas[-1].minutes,
        source=source,
    )
    tables = [_areas_table(areas)]
    if routes:
        summary = f"{_fastest(scenario, parameters.zone, *routes[0])} {summary}"
        tables.insert(0, _routes_table(routes))
    layer = Layer(
        key="drive_minutes", title=f"Drive from {source}", format="minutes", values=nearest.tolist()
    )
    return Result(
        study="routes",
        title="Drive times and routes",
        summary=summary,
        data={
            "areas": [area._asdict() for area in areas],
            "routes": [{"station": s.id, "name": s.label, **asdict(way)} for s, way in routes],
        },
        provenance=provenance(scenario, parameters),
        tables=tuple(tables),
        zones=tuple(zone.id for zone in scenario.zones),
        layers=(layer,),
        shapes=tuple(_shapes(drives)),
        notes=tuple(_notes(scenario)),
    )


def _fastest(scenario: Scenario, zone: str, station: Station, way: Route) -> str:
    return say(
        "From {start} to {zone} {end} takes {minutes:.1f} min, over {km:.1f} km.",
        start=station.label,
        end=scenario.zones[scenario.zone_index[zone]].label,
        minutes=way.minutes,
        km=way.km,
    )


def _areas_table(areas: Sequence[Area]) -> Table:
    columns = [
        column("minutes", "Within", "minutes"),
        column("square_km", "Area (km²)", "rate"),
        column("demand_share", say("Share of {demand|failures}"), "share"),
    ]
    rows = [(area.minutes, area.square_km, area.demand_share) for area in areas]
    return table_of("areas", "Drive-time areas", columns, rows)


def _routes_table(routes: Sequence[tuple[Station, Route]]) -> Table:
    columns = [
        column("station", say("{Station}")),
        column("minutes", "Drive", "minutes"),
        column("km", "Distance (km)", "number"),
    ]
    rows = [(station.label, way.minutes, way.km) for station, way in routes]
    return table_of("routes", "Fastest routes", columns, rows)


def _shapes(drives: Drives) -> Iterator[Shape]:
    for area in drives.areas:
        yield Shape(title=f"{area.minutes:g} min", wkt=area.wkt)
    for station, way in drives.routes:
        title = f"From {station.label}: {way.minutes:.1f} min"
        yield Shape(title=title, wkt=shapely.LineString(way.line).wkt)


def _notes(scenario: Scenario) -> Iterator[str]:
    yield say(
        "{Driving with sirens|Driving}, before traffic by hour, without pre-travel or {turnout} "
        "time."
    )
    if scenario.matrices:
        yield NOT_GIVEN
