"""A region's shapes, kept with a result so that its maps can be drawn without the scenario."""

import numpy as np

from ems_core.results.parts import Sketch
from ems_core.scenario import Feature, Scenario
from ems_core.travel.layout import layout_of

_KEPT = ("region", "water", "motorway")  # more would clutter a small map


def sketch_of(scenario: Scenario) -> Sketch:
    import shapely

    layout = layout_of(scenario)

    def in_metres(texts: list[str]) -> list[str]:
        given = np.array([text or None for text in texts], dtype=object)
        with np.errstate(invalid="ignore", over="ignore"):
            shapes = shapely.from_wkt(given, on_invalid="ignore")
            shapes = shapely.transform(shapes, lambda points: 1000 * layout.plane.to_km(points))
        return [text or "" for text in shapely.to_wkt(shapes, rounding_precision=0)]

    features = [] if layout.schematic else [f for f in scenario.backdrop if f.kind in _KEPT]
    outlines = [] if layout.schematic else [zone.outline for zone in scenario.zones]
    shapes = zip(features, in_metres([feature.wkt for feature in features]), strict=True)
    return Sketch(
        zones=(1000 * layout.zones).round().tolist(),
        stations=(1000 * layout.stations[scenario.capacities > 0]).round().tolist(),
        outlines=tuple(in_metres(outlines)) if any(outlines) else (),
        backdrop=tuple(Feature(kind=feature.kind, wkt=wkt) for feature, wkt in shapes),
        schematic=layout.schematic,
    )
