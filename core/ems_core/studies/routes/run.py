"""How far can a unit drive in time, and by which route?"""

import numpy as np
import shapely

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.results.result import Result
from ems_core.scenario import Scenario, Station
from ems_core.scenario.lookup import position_in
from ems_core.studies.routes.parameters import RoutesParameters
from ems_core.studies.routes.report import Area, Drives, result_of
from ems_core.travel.areas import drive_time_areas
from ems_core.travel.layout import layout_of
from ems_core.travel.reach import mean_delay_minutes
from ems_core.travel.roads import route, router_of

_MOST_ROUTES = 3


def run(scenario: Scenario, parameters: RoutesParameters, progress: Progress) -> Result:
    router, layout = router_of(scenario), layout_of(scenario)
    rows = np.flatnonzero(scenario.capacities > 0)
    if parameters.station:
        rows = np.array([position_in(scenario.station_index, parameters.station, say("{station}"))])
    zone = None
    if parameters.zone:
        zone = position_in(scenario.zone_index, parameters.zone, say("{zone}"))
    stations = [scenario.stations[row] for row in rows]
    limits = sorted(set(parameters.minutes or [_allowed_minutes(scenario, stations)]))
    if limits[0] <= 0:
        raise InputError(f"An area of {limits[0]:g} minutes is empty. Give more than 0.")

    minutes = router.minutes(layout.stations[rows], layout.zones, progress.part(0, 0.2))
    nearest = minutes.min(axis=0)
    outlines = drive_time_areas(scenario, layout.stations[rows], limits, progress.part(0.2, 1))
    areas = [
        Area(
            minutes=limit,
            square_km=outline.area,
            demand_share=float(scenario.demand_shares @ (nearest <= limit)),
            wkt=shapely.to_wkt(shapely.transform(outline, layout.plane.from_km)),
        )
        for limit, outline in zip(limits, outlines, strict=True)
    ]
    routes = []
    if zone is not None:
        for at in np.argsort(minutes[:, zone], kind="stable")[:_MOST_ROUTES]:
            routes.append((stations[at], route(scenario, stations[at].id, parameters.zone)))
    return result_of(scenario, parameters, Drives(stations, nearest, areas, routes))


def _allowed_minutes(scenario: Scenario, stations: list[Station]) -> float:
    """What the response target leaves for driving."""
    turnout = float(np.median([station.turnout_minutes for station in stations]))
    target = scenario.settings.response.target_minutes
    return round(max(target - mean_delay_minutes(scenario) - turnout, 1.0), 2)
