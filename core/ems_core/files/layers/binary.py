"""Shapefiles and GeoPackages, through GDAL."""

import re
import sqlite3
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyogrio
import shapely

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.files.layers.layer import Layers, MapLayer
from ems_core.files.layers.source import Source
from ems_core.files.text.code_pages import guess_page
from ems_core.files.text.decoding import STRAY_BYTES
from ems_core.scenario.limits import check_limit

_BATCH = 20_000
_COPY_TRIES = 3
# A virtual table other than the spatial index, or these functions, can read other files.
_OWN_INDEX = re.compile(r'(?i)CREATE VIRTUAL TABLE ("[^"]+"|\w+) USING rtree ?\(')
_REACHES_OUT = re.compile(r"(?i)\b(ogr_|gdal_|load_extension|blobfromfile|xb_load)\w*\W*\(")


def shapefile(source: Source) -> Layers:
    if missing := [ending for ending in (".shx", ".dbf") if not source.beside(ending)]:
        where = f"{source.name} in {source.path.name}" if source.member else source.name
        raise InputError(
            f"{where} lacks its {' and '.join(missing)} file. A shapefile is several files "
            "of one name: keep them in one folder, or in one zip."
        )
    return {source.stem: partial(_read_shapefile, source)}


def geopackage(source: Source) -> Layers:
    with _placed_database(source, Progress()) as path:
        names = _checked_names(path, source.name)
    return {name: partial(_read_geopackage, source, name) for name in names}


@contextmanager
def _placed(parts: dict[str, Source | None], progress: Progress) -> Iterator[Path]:
    """GDAL reads "!", "zip:" and the like in a path as instructions, so it sees a plain one."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for ending, part in parts.items():
            if part is not None:
                part.place_at(Path(folder, f"layer{ending}"), progress)
        yield Path(folder, f"layer{next(iter(parts))}")


@contextmanager
def _placed_database(source: Source, progress: Progress) -> Iterator[Path]:
    """As `_placed`, with the edits that a program which has it open keeps in files beside it."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "layer.gpkg")
        # SQLite follows a link to those files on some systems only, and may need to write there.
        if _keeps_a_log(source) or source.with_ending_added("-journal"):
            _copy_at_rest(source, path, progress)
        else:
            source.place_at(path, progress)
        yield path


def _keeps_a_log(source: Source) -> bool:
    """Whether the database is in SQLite's write-ahead mode, as it is while QGIS edits it."""
    return source.start(19)[18:] == b"\x02"


def _copy_at_rest(source: Source, path: Path, progress: Progress) -> None:
    """Copy the database and its logs as they are at one moment."""
    for _attempt in range(_COPY_TRIES):
        before = _database_parts(source)
        for old in path.parent.iterdir():
            old.unlink()
        with suppress(FileNotFoundError):  # the other program has just closed it
            for ending, (part, _) in before.items():
                part.copy_to(path.with_name(path.name + ending), progress)
            if _database_parts(source) == before:
                return
    raise InputError(
        f"{source.name} is being changed by another program. Close it there, and try again."
    )


def _database_parts(source: Source) -> dict[str, tuple[Source, tuple[int, int]]]:
    """Each file with its size and time, by what it adds to the database's name."""
    parts = {}
    for ending in ("", "-wal", "-journal"):
        if part := source.with_ending_added(ending) if ending else source:
            with suppress(FileNotFoundError):
                found = part.path.stat()
                parts[ending] = part, (found.st_size, found.st_mtime_ns)
    return parts


def _checked_names(path: Path, name: str) -> list[str]:
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as database:
            for kind, page, sql in database.execute(
                "SELECT type, rootpage, sql FROM sqlite_master"
            ):
                virtual = kind == "table" and not page and not _OWN_INDEX.match(sql or "")
                if virtual or _REACHES_OUT.search(sql or ""):
                    raise InputError(
                        f"{name} has a virtual table or a view that may draw on other files, "
                        "which are never opened. Export the layer to a new GeoPackage."
                    )
            query = "SELECT table_name FROM gpkg_contents WHERE data_type IN (?, ?)"
            rows = database.execute(query, ("features", "attributes"))
            return [row[0] for row in rows if row[0] != "layer_styles"]
    except sqlite3.Error as error:
        raise ValueError(f"it is not a whole GeoPackage: {error}") from None


def _read_geopackage(source: Source, name: str, progress: Progress) -> MapLayer:
    with _placed_database(source, progress) as path:
        return _read(path, name, source.name, progress)


def _read_shapefile(source: Source, progress: Progress) -> MapLayer:
    others = {ending: source.beside(ending) for ending in (".shx", ".dbf", ".prj", ".cpg")}
    with _placed({".shp": source} | others, progress) as path:
        return _read(path, None, source.name, progress)


def _read(path: Path, layer: str | None, label: str, progress: Progress) -> MapLayer:
    # GDAL remarks on what it mends or skips; a missing shape is reported by its row later.
    warnings.filterwarnings("ignore", module="pyogrio")
    info = pyogrio.read_info(path, layer=layer, force_feature_count=True)
    count = info["features"]
    check_limit("incident rows", count, label)
    key = info["fid_column"] if info["fid_column"] not in info["fields"] else ""
    attributes: dict[str, list[Any]] = {name: [] for name in info["fields"]}
    keys: list[int] = []
    shapes = [np.empty(0, dtype=object)]
    # Deleted records of a shapefile count as skipped but are not returned, so go by their ids.
    ids = pyogrio.raw.read(path, layer=layer, read_geometry=False, columns=[], return_fids=True)[1]
    for start in range(0, len(ids), _BATCH):
        progress.check()
        progress.report(start / len(ids), f"Reading {label}")
        batch = ids[start : start + _BATCH] if len(ids) > _BATCH else None
        meta, read, wkb, columns = pyogrio.raw.read(
            path, layer=layer, fids=batch, return_fids=True, datetime_as_string=True
        )
        keys += read.tolist()
        wkb = np.full(len(read), None) if wkb is None else wkb
        shapes.append(shapely.from_wkb(wkb, on_invalid="fix"))
        for name, column in zip(meta["fields"], columns, strict=True):
            attributes[name] += [None if value != value else value for value in column.tolist()]
    crs = None if re.match(r'\w+\["Undefined', info["crs"] or "") else info["crs"]
    found = MapLayer(attributes | ({key: keys} if key else {}), np.concatenate(shapes), crs)
    return _decoded(found, label) if info["encoding"] == "ISO-8859-1" else found


def _decoded(layer: MapLayer, name: str) -> MapLayer:
    """A shapefile without its .cpg was taken for Latin-1, though today it is mostly UTF-8."""
    texts = (v for values in (layer.attributes, *layer.attributes.values()) for v in values)
    data = "\n".join(v for v in texts if isinstance(v, str)).encode("latin-1", "replace")
    try:
        data.decode()
        encoding, notes = "utf-8", tuple[str, ...]()
    except UnicodeError:
        guess = guess_page(data)
        remedy = "export it as UTF-8, or put its code page in a .cpg file of the same name."
        encoding, notes = guess.encoding, (guess.note(name, remedy),)

    def anew(value: Any) -> Any:
        if not isinstance(value, str) or value.isascii():
            return value
        return value.encode("latin-1", "replace").decode(encoding, STRAY_BYTES)

    attributes = {anew(key): list(map(anew, values)) for key, values in layer.attributes.items()}
    return replace(layer, attributes=attributes, notes=notes)
