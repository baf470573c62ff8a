"""GeoJSON, parsed here because GDAL would fetch a coordinate system that is given as a link."""

import json
from dataclasses import replace
from typing import Any

import shapely
from shapely.geometry import shape

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.files.layers.layer import MapLayer, from_rows
from ems_core.files.layers.source import Source
from ems_core.files.text.code_pages import guess_page
from ems_core.files.text.decoding import STRAY_BYTES
from ems_core.travel.plane import DEGREES

_MISSHAPEN = (AttributeError, LookupError, TypeError, ValueError, OverflowError)


def read_geojson(source: Source, progress: Progress) -> MapLayer:
    text, notes = _decoded(source)
    whole = _parsed(text, progress)
    alone = whole if whole.get("type") == "Feature" else {"geometry": whole}
    features = whole.get("features", [alone]) or []
    if not isinstance(features, list):
        raise ValueError("its features are not a list")
    rows, shapes = [], []
    for number, feature in enumerate(features, 1):
        if number % 500 == 0:
            progress.check()
            progress.report(number / len(features), f"Reading {source.name}")
        try:
            row = {**(feature.get("properties") or {})}
            if "id" in feature:  # a number here is mostly just the row's
                row.setdefault("id" if isinstance(feature["id"], str) else "fid", feature["id"])
            rows.append(row)
            shapes.append(shape(feature["geometry"]) if feature.get("geometry") else None)
        except (*_MISSHAPEN, shapely.errors.ShapelyError):
            raise InputError(
                f"{source.name}, row {number}: its shape is not valid GeoJSON. "
                "Export the layer again as GeoJSON or GeoPackage."
            ) from None
    # The standard says degrees, but projected layers are also saved with no word of their system.
    degrees = not (abs(shapely.get_coordinates(shapes)) > 360).any() if shapes else True
    layer = from_rows(rows, shapes, _stated_crs(whole) or (DEGREES if degrees else None))
    return replace(layer, notes=notes)


def _decoded(source: Source) -> tuple[str, tuple[str, ...]]:
    data = source.start()
    try:
        text, notes = data.decode(json.detect_encoding(data)), tuple[str, ...]()
    except UnicodeError:
        guess = guess_page(data)
        text = data.decode(guess.encoding, STRAY_BYTES)
        notes = (guess.note(source.name, "save it as UTF-8."),)
    return text, notes


def _parsed(text: str, progress: Progress) -> dict[str, Any]:
    def checked(item: dict[str, Any]) -> dict[str, Any]:  # also lets other threads in
        progress.check()
        return item

    whole: dict[str, Any] = json.loads(text, object_hook=checked, strict=False)
    return whole


def _stated_crs(whole: dict[str, Any]) -> str | None:
    crs = whole.get("crs")
    said = crs.get("properties") if isinstance(crs, dict) else None
    if not isinstance(said, dict):
        return None
    name = str(said.get("name") or (f"EPSG:{said['code']}" if "code" in said else ""))
    return DEGREES if name.endswith("CRS84") else name or None
