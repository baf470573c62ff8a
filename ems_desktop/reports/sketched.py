"""A result with the outline of its region, so that its layers and routes print as maps."""

from ems_core.results.result import Result
from ems_core.results.sketch import sketch_of
from ems_core.scenario import Scenario, Settings
from ems_core.travel.layout import layout_of

Named = tuple[tuple[str, float, float], ...]  # places, in a sketch's metres


def sketched(result: Result, scenario: Scenario | None = None) -> Result:
    """`scenario` is the one it was made from; without it, the result's own places serve.

    Its shapes come back in the sketch's metres. If nothing can be placed, there is no sketch.
    """
    if result.sketch or not (result.layers or result.shapes):
        return result
    places = _places(result, scenario)
    if places is None or not places.zone_index.keys() >= set(result.zones):
        return result
    sketch, layout = sketch_of(places), layout_of(places)
    if result.layers:
        rows = [places.zone_index[zone] for zone in result.zones]
        outlines = tuple(sketch.outlines[row] for row in rows) if sketch.outlines else ()
        zones = tuple(sketch.zones[row] for row in rows)
        sketch = sketch.model_copy(update={"zones": zones, "outlines": outlines})
    shapes = []
    if result.shapes and not layout.schematic:
        import shapely

        for shape in result.shapes:
            given = shapely.from_wkt(shape.wkt)
            metres = shapely.transform(given, lambda points: 1000 * layout.plane.to_km(points))
            shapes.append(shape.changed(wkt=shapely.to_wkt(metres, rounding_precision=0)))
    return result.model_copy(update={"sketch": sketch, "shapes": tuple(shapes)})


def named_stations(result: Result, scenario: Scenario | None) -> Named:
    """For the map of a result's shapes: the open stations, and those that its plan closes."""
    if result.sketch or not result.shapes or (places := _places(result, scenario)) is None:
        return ()
    shown = {one.id for one in (*places.stations, *(scenario or places).stations) if not one.closed}
    metres = zip(places.stations, (1000 * layout_of(places).stations).tolist(), strict=True)
    return tuple((one.label, x, y) for one, (x, y) in metres if one.id in shown)


def _places(result: Result, scenario: Scenario | None) -> Scenario | None:
    region = result.region
    if region is None:
        return scenario
    if scenario is not None:  # a plan may have stations of its own
        placed = all(station.x is not None for station in region.stations)
        own = placed and region.stations != scenario.stations
        return scenario.changed(stations=region.stations, fleet=()) if own else scenario
    if not region.zones or any(zone.x is None for zone in region.zones):
        return None
    stations = tuple(one for one in region.stations if one.x is not None or one.zone)
    return Scenario(stations=stations, zones=region.zones, settings=Settings(crs=region.crs))
