"""Opening a map file: GeoJSON, KML, shapefile or GeoPackage, alone or in a zip.

Only the file given is read, with a shapefile's companions. Left to itself GDAL follows links
inside files, so it gets only the two binary formats, once checked and under a name of ours.
"""

import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.files.layers.layer import Layers, MapLayer, off_the_map
from ems_core.files.layers.source import Source
from ems_core.scenario.limits import check_limit

_COMPANIONS = (".dbf", ".shx", ".prj", ".cpg")
_IN_ZIPS = (".shp", ".gpkg", ".kml", ".geojson", ".json")
# LookupError is for XML that declares an unknown encoding.
_DAMAGE = (ValueError, SyntaxError, RuntimeError, EOFError, LookupError, BadZipFile, zlib.error)
_GEOJSON = re.compile(r'"type"\s*:\s*"(Feature|FeatureCollection|(Multi)?Polygon)"|"features"\s*:')


def layers_in(path: Path, progress: Progress) -> Layers | None:
    """The file's layers, or None if its contents are not those of a map file."""
    source = Source(path)
    if path.suffix.lower() in _COMPANIONS and (main := source.beside(".shp")):
        source = main
    check_limit("unpacked bytes", path.stat().st_size, path.name)
    with _undamaged(path):
        zipped = source.start(4) == b"PK\x03\x04" and zipfile.is_zipfile(path)
        found = _in_zip(path, progress) if zipped else _in_file(source, progress)
    if found is None:
        return None
    if not found:
        raise InputError(f"{path.name} holds no features. Choose the file with the map layer.")
    return {name: partial(_load, path, read) for name, read in found.items()}


def _in_file(source: Source, progress: Progress) -> Layers | None:
    start = source.start(1 << 16)
    if start.startswith((b"\x00\x00\x27\x0a", b"SQLite format 3\x00")):
        from ems_core.files.layers import binary

        return binary.shapefile(source) if start[0] == 0 else binary.geopackage(source)
    text = start.replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").decode("latin-1")
    if text.startswith("{") and _GEOJSON.search(text):
        from ems_core.files.layers.geojson import read_geojson

        return {source.stem: partial(read_geojson, source)}
    if text.startswith("<") and re.search(r"<(\w+:)?kml\b", text):
        from ems_core.files.layers.kml import kml_layers

        return kml_layers(source, progress)
    if source.name.lower().endswith((".shp", ".gpkg")):
        raise ValueError("its contents do not match its ending")
    return None


def _in_zip(path: Path, progress: Progress) -> Layers | None:
    with zipfile.ZipFile(path) as archive:
        members = [name for name in archive.namelist() if name.lower().endswith(_IN_ZIPS)]
        check_limit("unpacked bytes", sum(i.file_size for i in archive.infolist()), path.name)
    layers: Layers = {}
    for member in members:
        progress.check()
        if not Path(member).name.startswith("._"):  # what macOS adds to a zip
            for name, read in (_in_file(Source(path, member), progress) or {}).items():
                layers[f"{member}: {name}" if name in layers else name] = read
    return layers or None


def _load(path: Path, read: Callable[[Progress], MapLayer], progress: Progress) -> MapLayer:
    import shapely

    from ems_core.files.opening import opening

    progress.report(0, f"Reading {path.name}")
    with opening(path), _undamaged(path), np.errstate(invalid="ignore", over="ignore"):
        layer = read(progress)
    progress.check()
    for row in off_the_map(layer.geometries)[:1]:
        raise InputError(
            f"{path.name}, row {row + 1}: its shape has an impossible coordinate. Correct it, or "
            "export the layer again."
        )
    shapes = shapely.force_2d(layer.geometries)
    shapes[shapely.is_empty(shapes)] = None
    return replace(layer, geometries=shapes)


@contextmanager
def _undamaged(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as why:
        raise InputError(
            f"{path.name} is damaged or locked ({why!s:.100}). Export the layer again."
        ) from None
