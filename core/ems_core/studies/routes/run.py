"""How far can a unit drive in time, and by which route?"""

from dataclasses import asdict
from typing import Any

import numpy as np
import shapely

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.words import show
from ems_core.results.parts import Column, Layer, Shape, Table
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.scenario.lookup import position_in
from ems_core.studies.routes.parameters import RoutesParameters
from ems_core.studies.shared.wording import NOT_GIVEN
from ems_core.studies.study import provenance
from ems_core.travel.areas import drive_time_areas
from ems_core.travel.layout import layout_of
from ems_core.travel.reach import mean_delay_minutes
from ems_core.travel.roads import route, router_of

_MOST_ROUTES = 3


def run(scenario: Scenario, parameters: RoutesParameters, progress: Progress) -> Result:
    router, layout, stations = router_of(scenario), layout_of(scenario), scenario.stations
    rows = np.flatnonzero(scenario.capacities > 0)
    if parameters.station:
        rows = np.array([position_in(scenario.station_index, parameters.station, "station")])
    zone = position_in(scenario.zone_index, parameters.zone, "zone") if parameters.zone else None
    response = scenario.settings.response
    turnout = float(np.median([stations[row].turnout_minutes for row in rows]))
    allowed = max(response.target_minutes - mean_delay_minutes(scenario) - turnout, 1.0)
    limits = sorted(set(parameters.minutes or [round(allowed, 2)]))
    if limits[0] <= 0:
        raise InputError(f"An area of {limits[0]:g} minutes is empty. Give more than 0.")

    minutes = router.minutes(layout.stations[rows], layout.zones, progress.part(0, 0.2))
    nearest = minutes.min(axis=0)
    outlines = drive_time_areas(scenario, layout.stations[rows], limits, progress.part(0.2, 1))
    areas: list[dict[str, Any]] = [
        {
            "minutes": limit,
            "square_km": area.area,
            "demand_share": float(scenario.demand_shares @ (nearest <= limit)),
            "wkt": shapely.to_wkt(shapely.transform(area, layout.plane.from_km)),
        }
        for limit, area in zip(limits, outlines, strict=True)
    ]
    source = stations[rows[0]].label if len(rows) == 1 else "the nearest station"
    summary = (
        f"{show(areas[-1]['demand_share'], 'share')} of demand lies within {limits[-1]:g} min of "
        f"driving from {source}."
    )
    shapes = [Shape(title=f"{area['minutes']:g} min", wkt=area["wkt"]) for area in areas]
    tables = [_table("Drive-time areas", _AREA_COLUMNS, areas)]
    routes: list[dict[str, Any]] = []
    if zone is not None:
        for row in rows[np.argsort(minutes[:, zone], kind="stable")[:_MOST_ROUTES]]:
            found, label = route(scenario, stations[row].id, parameters.zone), stations[row].label
            routes.append({"station": stations[row].id, "name": label, **asdict(found)})
            title = f"From {label}: {found.minutes:.1f} min"
            shapes.append(Shape(title=title, wkt=shapely.LineString(found.line).wkt))
        tables.insert(0, _table("Fastest routes", _ROUTE_COLUMNS, routes))
        summary = (
            f"From {routes[0]['name']} to zone {scenario.zones[zone].label} takes "
            f"{routes[0]['minutes']:.1f} min, over {routes[0]['km']:.1f} km. {summary}"
        )
    notes = ["Driving with sirens, before traffic by hour, without pre-travel or turnout time."]
    return Result(
        study="routes",
        title="Drive times and routes",
        summary=summary,
        data={"areas": areas, "routes": routes},
        provenance=provenance(scenario, parameters),
        tables=tuple(tables),
        zones=tuple(zone.id for zone in scenario.zones),
        layers=(Layer(title=f"Drive from {source}", format="minutes", values=nearest.tolist()),),
        shapes=tuple(shapes),
        notes=(*notes, *[NOT_GIVEN] * bool(scenario.matrices)),
    )


_AREA_COLUMNS = {
    "minutes": Column(label="Within", format="minutes"),
    "square_km": Column(label="Area (km²)", format="rate"),
    "demand_share": Column(label="Share of demand", format="share"),
}
_ROUTE_COLUMNS = {
    "name": Column(label="Station"),
    "minutes": Column(label="Drive", format="minutes"),
    "km": Column(label="Distance (km)", format="number"),
}


def _table(title: str, columns: dict[str, Column], items: list[dict[str, Any]]) -> Table:
    rows = tuple(tuple(item[key] for key in columns) for item in items)
    return Table(title=title, columns=tuple(columns.values()), rows=rows)
