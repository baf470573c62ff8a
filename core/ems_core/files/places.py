"""Stations, zones and hospitals from their tables."""

import re
from collections.abc import Container
from dataclasses import dataclass
from typing import Any

import numpy as np

from ems_core.arrays import Floats
from ems_core.errors import InputError
from ems_core.files.cells import clean, is_missing, words_of
from ems_core.files.columns import Columns, ask_for, holds_numbers, open_table, recognise, unused
from ems_core.files.headings import LATITUDE, LONGITUDE, MODELS, fields_of
from ems_core.files.long_table import LongTable
from ems_core.files.records import Records, optional
from ems_core.files.spec import FileSpec
from ems_core.files.table import Block, Table, filled
from ems_core.files.values import PAIR, plain_degrees
from ems_core.progress import Progress
from ems_core.scenario.limits import LIMITS
from ems_core.words import listed


@dataclass
class Places:
    """One file's places. `points` (n x 2, NaN where unknown) may still change system."""

    role: str
    records: Records
    values: dict[str, list[Any]]
    points: Floats
    in_degrees: bool  # the headings say so
    notes: list[str]

    def build(self, progress: Progress) -> list[Any]:
        x, y = (optional(axis) for axis in self.points.T)
        return self.records.build(MODELS[self.role], self.values | {"x": x, "y": y}, progress)


def place_columns(table: Table, *, projected: bool = False) -> Columns:
    columns = recognise(table, fields_of(table.spec.role), projected=projected)
    found, stated = columns.found, table.spec.columns
    if "id" not in found and "id" not in columns.questions and "id" not in stated:
        first = table.first_column
        if first in unused(table, columns):
            found["id"] = first
        elif "zone" in found or "name" in found:
            found["id"] = found.get("zone", found.get("name", 0))
    for name, other in ("xy", "yx"):
        if other in found and name not in found and name not in columns.questions:
            reason = f'"{table.name(found[other])}" is one coordinate, but the other is missing.'
            columns.questions[name] = ask_for(table, name, reason)
    if "risk" in found and "risk" not in stated and not holds_numbers(table, found["risk"]):
        del found["risk"]  # classes such as "high" are no weights
    open_demand = "demand" not in {*found, *columns.questions, *stated}
    if table.spec.role == "zones" and open_demand:
        spare = [column for column in unused(table, columns) if holds_numbers(table, column)]
        if spare:
            names = listed([f'"{table.name(column)}"' for column in spare])
            reason = f"no heading says which column is the demand; it could be {names}."
            question = ask_for(table, "demand", reason, spare[0])
            columns.questions["demand"] = f'{question} Give "" to weigh all zones equally.'
    return columns


def read_places(
    spec: FileSpec, progress: Progress, *, projected: bool = False, zones: Container[str] = ()
) -> Places:
    table = open_table(spec, progress)
    if table.width == 1 and table.headings[0] in zones and spec.reading.header_row is None:
        table = Table(table.grid, spec, 0)  # a bare list of zones, whose first is no heading
    columns = place_columns(table, projected=projected).settled()
    records = Records(table, columns, table.whole(progress, LIMITS[spec.role] + 1, spec.role))
    _drop_bare_total(records)
    if len(records) > LIMITS[spec.role]:
        table.whole(progress, LIMITS[spec.role], spec.role)
    notes = [columns_note(records)]
    values: dict[str, list[Any]] = {}
    if "id" in records:
        values["id"] = list(records.ids())
    else:
        values["id"] = [str(number + 1) for number in range(len(records))]
        notes.append(f"{table.label} has no ids, so its rows are numbered from 1.")
    if spec.role == "zones":
        values["demand"] = _demand(records, notes)
    points, in_degrees = _points(records, values)
    return Places(spec.role, records, values, points, in_degrees, notes + table.notes())


def columns_note(records: Records | LongTable) -> str:
    table = records.table
    used = [
        f'{name.removesuffix("_minutes").replace("_", " ")} from "{table.name(column)}"'
        for name, column in records.columns.items()
    ]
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


def _demand(records: Records, notes: list[str]) -> list[float]:
    label = records.table.label
    if "demand" not in records:
        notes.append(f"{label} gives no demand, so every zone counts equally.")
        return [1.0] * len(records)
    demand = records.numbers("demand")
    records.refuse(demand < 0, "demand", "is negative. Give 0 or more.")
    unknown = np.isnan(demand) & [bool(clean(c).strip("-–—")) for c in records.cells("demand")]
    records.refuse(unknown, "demand", "is not a number. Give the demand, or 0.")
    if not np.nansum(demand) > 0:
        raise InputError(
            f'{label}, column "{records.heading("demand")}": every zone has a demand of 0. '
            "Fill it in, or choose another column."
        )
    if len(empty := np.flatnonzero(np.isnan(demand))):
        notes.append(f"{label}: the demand is empty in {records.rows_named(empty)}; read as 0.")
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

    latitude_first = not re.match(r"(?i)\W*(lon|lng|x)", records.heading("geometry"))
    texts: list[str | None] = []
    for cell in map(clean, records.cells("geometry")):
        if pair := PAIR.match(cell):
            cell = "POINT ({} {})".format(*(pair.group(2, 1) if latitude_first else pair.groups()))
        texts.append(None if is_missing(cell) else re.sub(r"(?i)^SRID=\d+;", "", cell))
    shapes = shapely.from_wkt(np.array(texts, dtype=object), on_invalid="ignore")
    broken = shapely.is_missing(shapes) & [text is not None for text in texts]
    records.refuse(broken, "geometry", "is not a point or polygon. Write it as POINT (x y).")
    shapes[shapely.is_empty(shapes)] = None
    centres = shapely.centroid(shapes)
    areas = shapely.get_dimensions(shapes) == 2
    outlines = [text if text and area else "" for text, area in zip(texts, areas, strict=True)]
    return np.c_[shapely.get_x(centres), shapely.get_y(centres)], outlines
