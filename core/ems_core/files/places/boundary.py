"""The region's boundary: its backdrop on the map, and the edge of a grid of zones."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.base.words import counted
from ems_core.files.layers.layer import areas_of, reprojected
from ems_core.files.tables.columns import Columns, open_table, recognise
from ems_core.files.tables.headings import fields_of
from ems_core.files.tables.records import Records
from ems_core.files.tables.shapes import looks_like_degrees, shapes_in, stated_crs
from ems_core.files.tables.spec import FileSpec
from ems_core.files.tables.table import Table
from ems_core.scenario import Feature, Scenario
from ems_core.scenario.limits import LIMITS
from ems_core.travel.layout import coordinates
from ems_core.travel.plane import DEGREES

USUAL_CELL_METRES = 500.0
_CRACK = 0.001  # of the region's width


@dataclass(frozen=True)
class Boundary:
    label: str
    shape: Any
    crs: str | None
    notes: list[str]

    def shape_in(self, crs: str | None) -> Any:
        if self.crs and not crs:
            raise InputError(
                say(
                    "The coordinate system of {label} is known, but that of the {zones} is not. "
                    'Name it, such as crs = "EPSG:28992".',
                    label=self.label,
                )
            )
        shapes = np.array([self.shape])
        return areas_of(reprojected(shapes, self.crs, crs))[0] if self.crs and crs else self.shape

    def elsewhere(self) -> InputError:
        return InputError(
            say(
                "{label}: none of the {zones} lies inside this boundary. Check that it is the "
                "right file, and its coordinate system.",
                label=self.label,
            )
        )


def boundary_columns(table: Table) -> Columns:
    columns = recognise(table, fields_of("boundary"))
    if table.grid.layer and "geometry" not in table.spec.columns:
        columns.found["geometry"] = table.width - 1
    if "geometry" not in columns.found:
        reason = f"{table.label} holds no polygon. Choose a map layer, or a table with WKT."
        columns.questions.setdefault("geometry", reason)
    return columns


def read_boundary(spec: FileSpec, progress: Progress) -> Boundary:
    import shapely

    table = open_table(spec, progress)
    columns = boundary_columns(table).settled()
    records = Records(table, columns, table.whole(progress, LIMITS["zones"], "polygons"))
    shapes, broken = shapes_in(records.cells("geometry"), records.heading("geometry"))
    records.refuse(broken, "geometry", "is not a polygon. Write it as POLYGON ((x y, …)).")
    lines = shapes[shapely.get_dimensions(shapes) == 1]  # a border is often drawn as a line
    enclosed = shapely.get_parts(shapely.polygonize([shapely.union_all(lines)]))
    areas = [area for area in (*areas_of(shapes), *enclosed) if area is not None]
    if not areas:
        raise InputError(f"{table.label} holds no polygon. Choose a layer of areas as boundary.")
    whole = shapely.union_all(areas)
    if len(areas) > 1:  # districts seldom meet exactly, and the cracks would be drawn as borders
        crack = _CRACK * whole.area**0.5
        whole = whole.buffer(crack, join_style="mitre").buffer(-crack, join_style="mitre")
    degrees = looks_like_degrees(shapely.get_coordinates(whole))
    crs = stated_crs(table, columns) or (DEGREES if degrees else None)
    note = f"{table.label}: the boundary is made of {counted(len(areas), 'polygon')}."
    return Boundary(table.label, whole, crs, [note, *table.notes()])


def with_implied_zones(specs: Mapping[str, FileSpec], has_zones: bool) -> Mapping[str, FileSpec]:
    """Without a file of zones, a boundary is filled with a grid."""
    spec = specs.get("boundary")
    if spec is None or "zones" in specs or (has_zones and not spec.reading.cell_metres):
        return specs
    reading = spec.reading.changed(cell_metres=spec.reading.cell_metres or USUAL_CELL_METRES)
    return {**specs, "zones": replace(spec, reading=reading)}


def with_boundary(scenario: Scenario, boundary: Boundary, notes: list[str]) -> Scenario:
    import shapely

    shape, points = boundary.shape_in(scenario.settings.crs), coordinates(scenario.zones)
    points = points[np.isfinite(points).all(axis=1)]
    outside = int((~shapely.intersects_xy(shape, *points.T)).sum())
    if outside and outside == len(points):
        raise boundary.elsewhere()
    notes += boundary.notes
    if outside:
        notes.append(
            say(
                "{label}: {outside:zones} outside it still count.",
                label=boundary.label,
                outside=outside,
            )
        )
    kept = [feature for feature in scenario.backdrop if feature.kind != "region"]
    return scenario.changed(backdrop=(Feature(kind="region", wkt=shape.wkt), *kept))
