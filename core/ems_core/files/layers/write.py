"""A result's map layers as GeoJSON or GeoPackage."""

import json
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import shapely

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.files.layers.layer import MapLayer, areas_of, from_rows, reprojected
from ems_core.results.result import Result
from ems_core.scenario.places import Place
from ems_core.travel.plane import DEGREES

_CRS84 = {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}
_OF_NETWORKS = {
    "zones": "machines",
    "stations": "bases",
    "hospitals": "warehouses",
    "demand": "failure_rate",
    "units": "engineers",
    "planned_units": "planned_engineers",
}
_UNITS = {"share": " (share)", "minutes": " (min)"}


def layers_of(result: Result) -> dict[str, MapLayer]:
    """The zones with a column for each of the result's layers, the stations and the hospitals."""
    region = result.region
    if region is None or not region.is_located:
        raise InputError(
            say(
                "This result has no coordinates, so it cannot be written as a map. Give the "
                "{zones} and {stations} coordinates and run it again, or write it as .xlsx or "
                ".csv."
            )
        )
    own = _OF_NETWORKS if result.provenance.service == "maintenance" else {}
    demand, units, planned_units = (own.get(n, n) for n in ("demand", "units", "planned_units"))
    zones = [_row(zone) | {demand: zone.demand} for zone in region.zones]
    taken = {"id", "name", demand, "layer", "fid", "geom"}
    for layer in result.layers:
        title = base = layer.title + _UNITS.get(layer.format, "")
        for number in range(2, len(taken) + 2):
            title = f"{base} {number}" if title.casefold() in taken else title
        taken.add(title.casefold())
        values = dict(zip(result.zones, layer.values, strict=True))
        for row, zone in zip(zones, region.zones, strict=True):
            row[title] = values.get(zone.id)
    planned = result.data.get("allocation")
    stations = [
        _row(station)
        | {units: region.units.get(station.id, 0), "closed": station.closed}
        | ({planned_units: planned.get(station.id, 0)} if isinstance(planned, dict) else {})
        for station in region.stations
    ]
    outlines = np.array([zone.outline or None for zone in region.zones], dtype=object)
    areas = shapely.orient_polygons(areas_of(shapely.from_wkt(outlines, on_invalid="ignore")))
    parts = {
        "zones": (zones, [a or _point(z) for a, z in zip(areas, region.zones, strict=True)]),
        "stations": (stations, list(map(_point, region.stations))),
        "hospitals": (list(map(_row, region.hospitals)), list(map(_point, region.hospitals))),
    }
    return {own.get(n, n): from_rows(*part, region.crs) for n, part in parts.items() if part[0]}


def _row(place: Place) -> dict[str, Any]:
    return {"id": place.id, "name": place.name}


def _point(place: Place) -> Any:
    return None if place.x is None or place.y is None else shapely.Point(place.x, place.y)


def geojson_bytes(result: Result, progress: Progress) -> bytes:
    """One collection in degrees (RFC 7946), whose "layer" column tells the kinds apart."""
    features = []
    for name, layer in layers_of(result).items():
        if layer.crs is None:
            raise InputError(
                "GeoJSON is in degrees, but the scenario names no coordinate system. Set one, "
                'such as crs = "EPSG:28992", or write a GeoPackage (.gpkg).'
            )
        shapes = reprojected(layer.geometries, layer.crs, DEGREES)
        shapes = shapely.transform(shapes, lambda points: points.round(7))
        for index, shape in enumerate(shapes):
            progress.check()
            row = {key: values[index] for key, values in layer.attributes.items()}
            feature = {"type": "Feature", "properties": {"layer": name} | row}
            geometry = shape and shape.__geo_interface__
            features.append(json.dumps(feature | {"geometry": geometry}, ensure_ascii=False))
    head = json.dumps({"type": "FeatureCollection", "name": result.title, "crs": _CRS84})
    return (f'{head[:-1]}, "features": [\n' + ",\n".join(features) + "\n]}\n").encode()


def geopackage_bytes(result: Result, progress: Progress) -> bytes:
    """A layer for each kind of place, in the scenario's coordinate system."""
    with TemporaryDirectory() as folder:  # GDAL reads some characters in a path as instructions
        path = Path(folder, "result.gpkg")
        for name, layer in layers_of(result).items():
            progress.check()
            try:
                _add(path, name, layer, result)
            except RuntimeError as error:  # GDAL's errors carry no code
                raise InputError(
                    f"The GeoPackage could not be made ({error!s:.120}). Check that the disk of "
                    f"{Path(folder).parent} has room, or choose another format."
                ) from None
        return path.read_bytes()


def _add(path: Path, name: str, layer: MapLayer, result: Result) -> None:
    import pyogrio

    kinds = set(shapely.get_dimensions(layer.geometries).tolist()) - {-1}
    kind = "MultiPolygon" if kinds == {2} else "Unknown" if 2 in kinds else "Point"
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        pyogrio.raw.write(
            str(path),
            shapely.to_wkb(layer.geometries),
            list(map(_column, layer.attributes.values())),
            list(layer.attributes),
            layer=name,
            driver="GPKG",
            geometry_type=kind,
            promote_to_multi=kind == "MultiPolygon",
            crs=layer.crs,
            dataset_options={"VERSION": "1.2"},  # older programs warn of newer ones
            layer_options={"DESCRIPTION": f"{result.provenance.scenario}: {result.title}"},
        )
        # GDAL finishes a layer as it closes the file, and says nothing if the disk fills up then.
        written = pyogrio.read_info(str(path), layer=name)
    indexed = written["capabilities"]["fast_spatial_filter"]
    if not indexed or written["features"] != len(layer.geometries):
        raise RuntimeError(f"the {name} are incomplete")


def _column(values: list[Any]) -> np.ndarray:
    first = values[0]
    kind = object if isinstance(first, str) else float if first is None else type(first)
    return np.array(values, dtype=kind)
