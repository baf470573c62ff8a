"""A result's layers as maps in SVG: zones as their outlines, or else as dots."""

from collections.abc import Iterator
from html import escape

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.results.parts import Sketch
from ems_core.results.result import Result
from ems_desktop.map.shading import shade
from ems_desktop.reports.content import words_of
from ems_desktop.reports.sketched import sketched

_SIDE, _RIM = 1000, 30
_MOST_MAPS, _MOST_OUTLINES = 8, 1000  # each map repeats the shapes


def map_figures(result: Result) -> Iterator[str]:
    if not result.layers or (sketch := sketched(result).sketch) is None or not sketch.zones:
        return
    drawing = _Drawing(sketch)
    dots = words_of(result)("Black dots are {stations}") if sketch.stations else ""
    if sketch.schematic:
        dots += "; schematic, not to scale"
    for layer in result.layers[:_MOST_MAPS]:
        alike = [one.values for one in result.layers if layer.scale and one.scale == layer.scale]
        pool = np.array(alike, dtype=float).ravel() if alike else None
        shading = shade(layer.title, np.array(layer.values, dtype=float), layer.format, pool=pool)
        classes = enumerate(shading.legend)
        zones = "".join(drawing.zones(shading.classes == n, rgb) for n, (rgb, _) in classes)
        legend = " ".join(
            f'<span><i style="background:#{rgb:06x}"></i>{escape(words)}</span>'
            for rgb, words in shading.legend
        )
        yield (
            f"<figure><h3>{escape(layer.title)}</h3>"
            f'<svg role="img" aria-label="Map: {escape(layer.title)}" viewBox="{drawing.box}" '
            f'stroke-linecap="round">{zones}{drawing.stations}</svg>'
            f"<figcaption>{legend} {dots}</figcaption></figure>"
        )


class _Drawing:
    def __init__(self, sketch: Sketch) -> None:
        import shapely
        from scipy.spatial import KDTree

        zones, stations = (np.reshape(p, (-1, 2)) for p in (sketch.zones, sketch.stations))
        texts = sketch.outlines if len(sketch.outlines) <= _MOST_OUTLINES else ()
        outlines = shapely.from_wkt(np.array([text or None for text in texts], dtype=object))
        points = np.vstack([zones, stations, shapely.get_coordinates(outlines)])
        self._corner = points[:, 0].min(), points[:, 1].max()
        self._scale = _SIDE / max(float(np.ptp(points, axis=0).max()), 1.0)
        height = max(self._scale * np.ptp(points[:, 1]), _SIDE / 4)
        self.box = f"{-_RIM} {-_RIM} {_SIDE + 2 * _RIM} {height + 2 * _RIM:.0f}"
        gaps = KDTree(zones).query(zones, k=2)[0][:, 1]
        self._dot = float(np.clip(1.3 * self._scale * np.median(gaps), 6, 2 * _RIM))
        self._dots = [f"M{point}h0.1" for point in self._texts(zones)]
        self._rings = [""] * len(zones)
        for row, outline in enumerate(shapely.simplify(outlines, 1 / self._scale)):
            rings = shapely.get_rings(shapely.get_parts(outline))
            corners = (" ".join(self._texts(shapely.get_coordinates(ring))) for ring in rings)
            self._rings[row] = "".join(f"M{text}z" for text in corners)
        marks = "".join(f"M{point}h0.1" for point in self._texts(stations))
        self.stations = f'<path d="{marks}" stroke="#000" stroke-width="14"/>'

    def zones(self, chosen: np.ndarray, rgb: int) -> str:
        rows = np.flatnonzero(chosen)
        rings = "".join(self._rings[row] for row in rows)
        dots = "".join(self._dots[row] for row in rows if not self._rings[row])
        areas = f'<path d="{rings}" fill="#{rgb:06x}" fill-rule="evenodd" stroke="#999"/>'
        spots = f'<path d="{dots}" stroke="#{rgb:06x}" stroke-width="{self._dot:.0f}"/>'
        return (areas if rings else "") + (spots if dots else "")

    def _texts(self, metres: Floats) -> list[str]:
        drawn = (metres - self._corner) * (self._scale, -self._scale)
        return [f"{x:.0f} {y:.0f}" for x, y in drawn.tolist()]
