"""Stations, zones and hospitals from their tables."""

from collections.abc import Callable, Container
from dataclasses import dataclass
from typing import Any

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.base.words import listed
from ems_core.files.layers.layer import areas_of
from ems_core.files.places.columns import place_columns
from ems_core.files.places.rate import span_between_failures
from ems_core.files.tables.cells import clean, words_of
from ems_core.files.tables.columns import Columns, open_table, unused
from ems_core.files.tables.headings import LATITUDE, LONGITUDE, field_noun
from ems_core.files.tables.long_table import LongTable
from ems_core.files.tables.records import Records, optional
from ems_core.files.tables.shapes import centres_of, shapes_in, stated_crs
from ems_core.files.tables.spec import FileSpec
from ems_core.files.tables.table import Block, Table, filled
from ems_core.files.tables.values import AFTER_ADDRESS, plain_degrees
from ems_core.scenario.limits import LIMITS
from ems_core.scenario.nouns import PLURAL
from ems_core.scenario.places import ROW_TYPES
from ems_core.travel.plane import DEGREES, converter


@dataclass
class Places:
    """One file's places. `points` (n x 2, NaN where unknown) may still change system."""

    role: str
    records: Records
    values: dict[str, list[Any]]
    points: Floats
    in_degrees: bool  # the headings say so
    notes: list[str]

    def in_degrees_from(self, crs: str | None) -> "Places":
        """Converted from the file's own system, if it has one. `settle` takes it from there."""
        self.in_degrees |= crs is not None
        if crs not in (None, DEGREES):
            given = ~np.isnan(self.points[:, 0])
            self.convert(converter(str(crs), DEGREES))
            for index in np.flatnonzero(given & ~np.isfinite(self.points).all(axis=1))[:1]:
                reason = f"it lies outside {crs}. Check its coordinates and the system."
                raise self.records.error(index, "x", reason)
        return self

    def convert(self, move: Callable[[Floats], Floats]) -> None:
        import shapely

        given = ~np.isnan(self.points[:, 0])
        self.points[given] = move(self.points[given])
        if "outline" in self.values and np.isfinite(self.points[given]).all():
            texts = np.array([text or None for text in self.values["outline"]], dtype=object)
            moved = shapely.transform(shapely.from_wkt(texts), move)
            self.values["outline"] = [shape.wkt if shape else "" for shape in moved]

    def build(self, progress: Progress) -> list[Any]:
        x, y = (optional(axis) for axis in self.points.T)
        return self.records.build(ROW_TYPES[self.role], self.values | {"x": x, "y": y}, progress)


def read_places(
    spec: FileSpec, progress: Progress, *, projected: bool = False, zones: Container[str] = ()
) -> Places:
    table = open_table(spec, progress)
    if table.width == 1 and table.headings[0] in zones and spec.reading.header_row is None:
        table = Table(table.grid, spec, 0)  # a bare list of zones, whose first is no heading
    columns = place_columns(table, projected=projected).settled()
    most, noun = LIMITS[spec.role], say(PLURAL[spec.role])
    records = Records(table, columns, table.whole(progress, most, noun, spare=1))
    if not table.grid.layer:
        _drop_bare_total(records)
    if len(records) > most:
        table.whole(progress, most, noun)
    notes = [columns_note(records)]
    values: dict[str, list[Any]] = {}
    if "id" in records:
        values["id"] = list(records.ids())
    else:
        values["id"] = [str(number + 1) for number in range(len(records))]
        notes.append(f"{table.label} has no ids, so its rows are numbered from 1.")
    if spec.role == "zones":
        values["demand"] = demand_of(records, notes)
    points, in_degrees = _points(records, values)
    places = Places(spec.role, records, values, points, in_degrees, notes + table.notes())
    return places.in_degrees_from(stated_crs(table, columns))


def columns_note(records: Records | LongTable) -> str:
    table = records.table
    used = []
    for name, column in records.columns.items():
        noun = field_noun(name.removesuffix("_minutes").replace("_", " "))
        used.append(f'{noun} from "{table.name(column)}"')
    spare = [f'"{table.name(c)}"' for c in unused(table, Columns(records.columns))]
    rest = f" Not used: {listed(spare)}." if spare else ""
    return f"{table.label}: read {listed(used, 20)}.{rest}"


def _drop_bare_total(records: Records) -> None:
    """A last row with no label, no id and fewer cells than the others holds sums."""
    block = records.block
    last, before = block.cells[-block.width :], block.cells[-2 * block.width : -block.width]
    labels = [records.cells(name)[-1] for name in ("id", "name", "x") if name in records]
    if "id" in records and not filled(labels) and len(filled(last)) < len(filled(before)):
        records.table.skipped.append(block.rows[-1])
        records.block = Block(block.rows[:-1], block.cells[: -block.width], block.width)


def demand_of(records: Records, notes: list[str]) -> list[float]:
    label = records.table.label
    if "demand" not in records:
        notes.append(
            say(
                "{label} gives no {demand|failure rates}, so every {zone} counts equally.",
                label=label,
            )
        )
        return [1.0] * len(records)
    demand = records.numbers("demand")
    records.refuse(demand < 0, "demand", "is negative. Give 0 or more.")
    unknown = np.isnan(demand) & [bool(clean(c).strip("-–—")) for c in records.cells("demand")]
    records.refuse(unknown, "demand", say("is not a number. Give the {demand}, or 0."))
    heading = records.heading("demand")
    if records.table.spec.maintenance and (span := span_between_failures(heading)):
        records.refuse(demand < 1e-9, "demand", "is no time between failures. Give more than 0.")
        notes.append(f'{label}: "{heading}" is read as {span[0]}, and turned into failures a year.')
        demand = span[1] / demand
    if not np.nansum(demand) > 0:
        raise InputError(
            say(
                '{label}, column "{heading}": every {zone} has a {demand} of 0. Fill it in, or '
                "choose another column.",
                label=label,
                heading=heading,
            )
        )
    if len(empty := np.flatnonzero(np.isnan(demand))):
        notes.append(
            say(
                "{label}: the {demand} is empty in {rows}; read as 0.",
                label=label,
                rows=records.rows_named(empty),
            )
        )
    return list(np.nan_to_num(demand).tolist())


def _points(records: Records, values: dict[str, list[Any]]) -> tuple[Floats, bool]:
    points, in_degrees = np.full((len(records), 2), np.nan), False
    if "x" in records:
        for axis, name in enumerate("xy"):
            cells = [plain_degrees(cell) for cell in records.cells(name)]
            words = set(words_of(records.heading(name)))
            in_degrees |= bool(words.intersection(f"{LONGITUDE} {LATITUDE}".split()))
            points[:, axis] = records.numbers(name, cells) * (1000 if "km" in words else 1)
        for index in np.flatnonzero(np.isnan(points).sum(axis=1) == 1)[:1]:
            name = "x" if np.isnan(points[index, 0]) else "y"
            raise records.error(
                index, name, "it is empty, but the other coordinate is not. Fill it in."
            )
    if "geometry" in records and ("x" not in records or records.table.spec.role == "zones"):
        centres, outlines = _geometry(records)
        points = np.where(np.isnan(points), centres, points)
        if records.table.spec.role == "zones":
            values["outline"] = outlines
    return points, in_degrees


def _geometry(records: Records) -> tuple[Floats, list[str]]:
    import shapely

    cells = records.cells("geometry")
    shapes, broken = shapes_in(cells, records.heading("geometry"))
    # An address with no position after it is an empty cell, not a broken one.
    if any(map(AFTER_ADDRESS.match, (clean(c) for c in cells if not c.lstrip().startswith("(")))):
        broken &= ["(" in cell for cell in cells]
    records.refuse(broken, "geometry", "is not a point or polygon. Write it as POINT (x y).")
    lines = shapely.get_dimensions(shapes) == 1
    records.refuse(lines, "geometry", "is a line. Choose a layer of points or polygons.")
    return centres_of(shapes), [area.wkt if area else "" for area in areas_of(shapes)]
