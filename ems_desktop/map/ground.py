"""The shapes under the stations: zones, water, roads and place names, in kilometres."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ems_core.base.arrays import Floats
from ems_core.base.progress import Progress
from ems_core.scenario import Scenario
from ems_core.travel.layout import Layout
from ems_desktop.map.cells import Shapes, areas_only, read_shapes, zone_areas
from ems_desktop.map.lines import Lines, lines_of
from ems_desktop.map.roads import network_lines


@dataclass(frozen=True, eq=False)
class Ground:
    zones: Lines
    backdrop: dict[str, Lines]  # by kind of feature
    places: list[str]
    place_points: Floats
    zone_km: float  # how wide a typical zone is
    _index: Any
    _source: tuple[Any, ...]

    def zone_at(self, x: float, y: float) -> int | None:
        """The smallest zone at that point, by position in the scenario."""
        found = self._index.query(shapely.Point(x, y), "intersects")
        areas = shapely.area(self._index.geometries[found])
        return int(found[areas.argmin()]) if len(found) else None


def make_ground(
    scenario: Scenario, layout: Layout, previous: Ground | None, progress: Progress
) -> Ground:
    """`previous` is returned where no shape has changed, as after most edits."""
    outlines = [zone.outline for zone in scenario.zones]
    drawn = scenario.backdrop, scenario.roads, scenario.is_maintenance
    source = (layout.zones.tobytes(), layout.plane, outlines, *drawn)
    if previous is not None and previous._source == source:
        return previous
    features = () if layout.schematic else scenario.backdrop
    shapes = read_shapes([feature.wkt for feature in features], layout.plane)
    kinds = np.array([feature.kind for feature in features], dtype=str)
    region, water = (shapely.union_all(areas_only(shapes[kinds == k])) for k in ("region", "water"))
    progress.check()
    given = areas_only(read_shapes(outlines, layout.plane))
    rows = np.flatnonzero(~shapely.is_missing(given))
    given[rows[_far_from(given[rows], layout.zones[rows]) | layout.schematic]] = None
    if scenario.is_maintenance:  # machines are points, drawn over the ground
        cells = np.full(len(given), None, dtype=object)
    else:
        cells, region = zone_areas(layout.zones, given, region, water)
    progress.check()
    backdrop = {kind: lines_of(shapes[kinds == kind]) for kind in ("road", "motorway", "bridge")}
    backdrop |= network_lines(scenario)
    backdrop["region"] = lines_of(np.array([region]))
    backdrop["water"] = lines_of(np.array([water]))
    backdrop["stream"] = lines_of(
        shapes[(kinds == "water") & (shapely.get_dimensions(shapes) == 1)]
    )
    places = np.flatnonzero((kinds == "place") & ~shapely.is_missing(shapes))
    areas = shapely.area(cells[~shapely.is_missing(cells)])
    return Ground(
        zones=lines_of(cells),
        backdrop=backdrop,
        places=[features[row].name for row in places],
        place_points=shapely.get_coordinates(shapely.centroid(shapes[places])),
        zone_km=float(np.sqrt(np.median(areas))) if len(areas) else 1.0,
        _index=shapely.STRtree(cells),
        _source=source,
    )


def _far_from(outlines: Shapes, centres: Floats) -> np.ndarray:
    """Outlines in other coordinates than their zones would be drawn far from the stations."""
    away = shapely.distance(outlines, shapely.points(centres))
    far: np.ndarray = away > 1 + 3 * shapely.length(outlines)
    return far
