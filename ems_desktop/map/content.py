"""All that the map shows of one scenario, prepared on a worker thread."""

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ems_core.base.progress import Progress
from ems_core.results.contents import holds_moves
from ems_core.results.result import Result
from ems_core.scenario import Scenario, Zone
from ems_core.travel.layout import Layout, layout_of
from ems_desktop.map.camera import Box
from ems_desktop.map.layers import post_layers, result_layers, scenario_layers
from ems_desktop.map.posts import Posts, cover_of
from ems_desktop.map.roads import Drawn, drawn_shapes
from ems_desktop.map.shading import Shading

if TYPE_CHECKING:
    from ems_desktop.map.ground import Ground

_LEAST_KM = 0.5


@dataclass(frozen=True, eq=False)
class Content:
    scenario: Scenario
    layout: Layout
    ground: "Ground"
    box: Box  # holds every zone and site
    units: list[int]  # at each station: today's, or the posts on show
    posts: Posts | None
    layers: dict[str, list[Shading]]  # by source: "posts", "result" and "scenario"
    shapes: tuple[Drawn, ...]  # the result's routes and areas
    units_are: str  # for the legend


def prepare(
    scenario: Scenario,
    posts: Posts | None,
    result: Result | None,
    previous: "Ground | None",
    progress: Progress,
) -> Content:
    # Shapely and SciPy load here, off the GUI thread and after the window is up.
    from ems_desktop.map.ground import make_ground

    layout = _layout(scenario)
    ground = make_ground(scenario, layout, previous, progress)
    usable = _without_stray_units(scenario)
    based = Counter(unit.station for unit in usable.fleet)
    layers: dict[str, list[Shading]] = {}
    current = result if result and result.provenance.fingerprint == scenario.fingerprint else None
    units_are = scenario.words("{Units} posted" if posts else "{Units} at {station}")
    if current and holds_moves(current):
        based, units_are = _after_moves(current)
    if posts is not None and scenario.zones and scenario.stations:
        cover = cover_of(usable, posts)
        layers["posts"] = post_layers(usable, cover)
        based = Counter(scenario.stations[at].id for at in cover.stations)
    if result is not None:
        layers["result"] = result_layers(scenario, result)
    progress.check()
    layers["scenario"] = scenario_layers(usable)
    units = [based[station.id] for station in scenario.stations]
    shapes = tuple(drawn_shapes(current.shapes, layout.plane)) if current and current.shapes else ()
    box = _box(layout, ground)
    return Content(scenario, layout, ground, box, units, posts, layers, shapes, units_are)


def _after_moves(result: Result) -> tuple[Counter[str], str]:
    """The units at each station once a major incident has drawn some, and others have moved up."""
    units, moves = Counter[str](result.data["available"]), result.data["moves"]
    units.update(move["to"] for move in moves)
    units.subtract(move["from"] for move in moves)
    return units, "Units after the move-ups" if moves else "Units still available"


def _layout(scenario: Scenario) -> Layout:
    if scenario.zones:
        return layout_of(scenario)
    # Until there are zones, the sites' own coordinates set the plane.
    sites = (*scenario.stations, *scenario.hospitals)
    stand_ins = [Zone(id=s.id, x=s.x, y=s.y) for s in sites] or [Zone(id="0", x=0, y=0)]
    placed = layout_of(scenario.changed(zones=stand_ins, matrices=()))
    return Layout(
        np.empty((0, 2)), placed.stations, placed.hospitals, placed.plane, placed.schematic
    )


def _without_stray_units(scenario: Scenario) -> Scenario:
    """Units based at an unknown station are the editor's to report; the map leaves them out."""
    fleet = [unit for unit in scenario.fleet if unit.station in scenario.station_index]
    return scenario if len(fleet) == len(scenario.fleet) else scenario.changed(fleet=fleet)


def _box(layout: Layout, ground: "Ground") -> Box:
    points = np.vstack([ground.zones.points, layout.zones, layout.stations, layout.hospitals])
    if not len(points):
        return (-5.0, -5.0, 5.0, 5.0)
    low, high = points.min(axis=0), points.max(axis=0)
    pad = np.maximum(_LEAST_KM - (high - low), 0) / 2
    west, south, east, north = np.concatenate([low - pad, high + pad]).tolist()
    return west, south, east, north
