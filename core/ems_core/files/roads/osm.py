"""The roads in an OpenStreetMap file: XML, plain or packed, or PBF."""

import re
from array import array
from pathlib import Path
from typing import Any

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.files.roads.network import Box, Ways
from ems_core.files.roads.pbf import check_tags
from ems_core.files.roads.words import direction_of, kmh_of
from ems_core.scenario.roads import CLASSES

_HIGHWAYS = {
    **{name + link: CLASSES.index(name) for name in CLASSES[:5] for link in ("", "_link")},
    **dict.fromkeys(("unclassified", "residential", "road", "busway"), CLASSES.index("local")),
    **dict.fromkeys(("service", "living_street"), CLASSES.index("service")),
}
_UNITS = 10_000_000  # to a degree; osmium marks an unknown position by a larger number than any
_OPEN = ("yes", "designated", "permissive", "destination")


def osm_format(path: Path) -> str | None:
    """The format's name in osmium (or "utf-16"), told by the contents; None for any other file."""
    import bz2
    import zlib

    try:
        with path.open("rb") as file:
            start = file.read(1 << 20)
        if b"OSMHeader" in start[:32]:
            return "pbf"
        packing = {b"\x1f\x8b": ".gz", b"BZ": ".bz2"}.get(start[:2], "")
        if packing:
            unpacker = zlib.decompressobj(31) if packing == ".gz" else bz2.BZ2Decompressor()
            start = unpacker.decompress(start, 4096)
    except (OSError, zlib.error):
        return None
    if re.match(r"\ufeff\s*(<\?xml.*?\?>\s*)?<osm\b", start[:8192].decode("utf-16-le", "replace")):
        return "utf-16"
    is_xml = start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<")
    return f"osm{packing}" if is_xml and b"<osm" in start[:4096] else None


def read_osm(path: Path, box: Box, progress: Progress) -> tuple[Ways, int]:
    """The roads that touch `box`, and how many lie outside it."""
    import osmium

    from ems_core.files.roads.opening import osmium_input

    try:
        if (kind := osm_format(path)) == "pbf":
            check_tags(path)
        return _read(osmium_input(path, kind or "", progress), box, progress)
    except InputError:
        raise
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"{path.name} is damaged or cut short ({error!s:.100}). Fetch or export it again."
        ) from None


def _read(file: Any, box: Box, progress: Progress) -> tuple[Ways, int]:
    import osmium

    source = osmium.FileProcessor(file, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    west, south, east, north = (edge * _UNITS for edge in box)
    flat, outside = array("q"), 0
    roads: list[tuple[int, int, float]] = []
    # Signals and crossings pass the filter too, so Cancel is heard while nodes are read.
    item: Any
    for count, item in enumerate(source.with_filter(osmium.filter.KeyFilter("highway"))):
        if count % 500 == 0:
            progress.check()
            progress.report(count / (count + 30_000), f"Reading roads: {len(roads):,}")
        if not item.is_way() or len(item.nodes) < 2 or (road := _road(item.tags)) is None:
            continue
        a, b = item.nodes[0].location, item.nodes[-1].location
        beside = max(a.x, b.x) < west or min(a.x, b.x) > east
        if a.valid() and b.valid() and (beside or max(a.y, b.y) < south or min(a.y, b.y) > north):
            outside += 1
            continue
        for node in item.nodes:
            place = node.location
            flat.extend((node.ref, place.x, place.y, len(roads)))
        roads.append(road)
    rows = np.array(flat, dtype=np.int64).reshape(-1, 4)
    points = np.where(np.abs(rows[:, 1:3]) > 180 * _UNITS, np.nan, rows[:, 1:3] / _UNITS)
    if (lost := np.isnan(points[:, 0])).any():
        points[lost] = _looked_up(file, rows[lost, 0], progress)
    classes, directions, kmh = np.array(roads, dtype=float).reshape(-1, 3).T
    kinds = classes.astype(np.int64), directions.astype(np.int64)
    return Ways(points, rows[:, 0], rows[:, 3], *kinds, kmh), outside


def _road(tags: Any) -> tuple[int, int, float] | None:
    """Its class, direction and speed limit, if an emergency vehicle can drive it."""
    highway = tags.get("highway")
    if highway not in _HIGHWAYS or tags.get("area") == "yes":
        return None
    if highway == "service" and tags.get("service") in ("parking_aisle", "drive-through"):
        return None
    barred = "no" in (tags.get("access"), tags.get("motor_vehicle"), tags.get("emergency"))
    if barred and tags.get("emergency") not in _OPEN:
        excepted = any(tags.get(key) in _OPEN for key in ("motor_vehicle", "psv", "bus"))
        if not excepted or tags.get("emergency") == "no":
            return None
    implied = highway == "motorway" or tags.get("junction") in ("roundabout", "circular")
    direction = direction_of(tags.get("oneway", "yes" if implied else "no")) or 0
    return _HIGHWAYS[highway], direction, kmh_of(tags.get("maxspeed", ""))


def _looked_up(file: Any, ids: Ints, progress: Progress) -> Floats:
    """Overpass may write nodes after their ways, and editors give new nodes negative ids."""
    import osmium

    source = osmium.FileProcessor(file, osmium.osm.NODE)
    found = dict.fromkeys(ids.tolist(), (np.nan, np.nan))
    if ids.min() > 0:
        source = source.with_filter(osmium.filter.IdFilter(list(found)))
    node: Any
    for node in source:
        progress.check()
        if node.id in found and node.location.valid():
            found[node.id] = node.lon, node.lat
    return np.array([found[key] for key in ids.tolist()])
