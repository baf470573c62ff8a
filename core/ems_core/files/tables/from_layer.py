"""A map layer as a grid of cells, so that it is read like any other table."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.files.layers.layer import Layers, MapLayer, reprojected
from ems_core.files.tables.cells import Exact
from ems_core.files.tables.grid import Blocks, Grid
from ems_core.files.tables.spec import FileSpec
from ems_core.travel.plane import DEGREES

_BLOCK_ROWS = 300


def layer_grids(layers: Layers, spec: FileSpec, progress: Progress) -> list[Grid]:
    """The shapes are WKT in a last column, in degrees if the layer's own system is known."""
    grids = []
    for name, read in layers.items():
        label = f'{spec.path.name}, layer "{name}"' if len(layers) > 1 else spec.path.name
        load = cache(partial(_in_degrees, read, spec, label, progress))
        grids.append(Grid(label, partial(_blocks, load), sheet=name, layer=load))
    return grids


def _in_degrees(
    read: Callable[[Progress], MapLayer], spec: FileSpec, label: str, progress: Progress
) -> MapLayer:
    layer = read(progress)
    crs = spec.reading.crs or layer.crs
    if crs is None:
        return layer
    try:
        return replace(layer, geometries=reprojected(layer.geometries, crs, DEGREES), crs=DEGREES)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None


def _blocks(load: Callable[[], MapLayer]) -> Blocks:
    import shapely

    layer = load()
    names = [f"{name} (text)" if name == "geometry" else name for name in layer.attributes]
    yield [[*names, "geometry"]], 0.0
    for start in range(0, len(layer), _BLOCK_ROWS):
        part = slice(start, start + _BLOCK_ROWS)
        columns = [values[part] for values in layer.attributes.values()]
        columns.append(shapely.to_wkt(layer.geometries[part], rounding_precision=9))
        yield [list(map(_text, row)) for row in zip(*columns, strict=True)], start / len(layer)


def _text(value: Any) -> str:
    if isinstance(value, float):
        return Exact(int(value) if value.is_integer() else value)
    # JSON can spell half a character, which no file could hold later.
    return "" if value is None else str(value).encode(errors="replace").decode()
