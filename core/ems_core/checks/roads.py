"""Places that lie far from the roads."""

import numpy as np

from ems_core.base.vocabulary import say
from ems_core.checks.problem import Problem, about_rows
from ems_core.scenario import Scenario
from ems_core.travel.roads import FAR_KM, has_roads, off_road_km


def road_problems(scenario: Scenario) -> list[Problem]:
    if scenario.roads is None:
        return []
    if not has_roads(scenario):
        message = say(
            "The roads are not used, as they cannot be laid under the places. Give the {zones} "
            "coordinates and a coordinate system, or import the roads again."
        )
        return [Problem("warning", message, "settings", field="crs")]
    problems, kmh = [], scenario.settings.travel.roads.off_road_kmh
    for kind, limit in FAR_KM.items():
        km = off_road_km(scenario, kind)
        where = f"over {limit:g} km (up to {km.max(initial=0):,.1f} km) from the connected roads"
        problems += about_rows(
            "warning",
            kind,
            getattr(scenario, kind),
            np.flatnonzero(km > limit),
            "x",
            says=("lies", "lie", where),
            remedy=f"That stretch counts at {kmh:g} km/h. Check the position, or load more roads.",
        )
    return problems
