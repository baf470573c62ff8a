"""The placemarks of a KML file, a layer for each folder. Links and styles are left alone."""

import codecs
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element, XMLParser

import shapely

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.files.layers.layer import Layers, MapLayer, from_rows
from ems_core.files.layers.source import Source
from ems_core.files.text.decoding import STRAY_BYTES
from ems_core.travel.plane import DEGREES

_DECLARED = re.compile(rb"""(?i)<\?xml[^>]*encoding=["']((?:gb|big5|shift|euc|cp9)[\w-]*)""")
_ALL = "All folders"


def kml_layers(source: Source, progress: Progress) -> Layers:
    parser = XMLParser()
    with source.open() as file:
        chunk = file.read(1 << 16).lstrip(b" \t\r\n")
        # The parser knows no encoding with several bytes to a character but Unicode's.
        declared = _DECLARED.match(chunk)
        decoder = declared and codecs.getincrementaldecoder(declared[1].decode())(STRAY_BYTES)
        while chunk:
            progress.check()
            parser.feed(decoder.decode(chunk) if decoder else chunk)
            chunk = file.read(1 << 18)
    root = parser.close()
    folders: dict[str, list[Element]] = defaultdict(list)
    for folder, mark in _placemarks(root, source.stem):
        folders[folder].append(mark)
    links = [link.text or "" for link in root.iterfind(".//{*}NetworkLink//{*}href")]
    # In a KMZ, a link without a scheme points at another member, which is read in its own right.
    if not folders and any(":" in link or not source.member for link in links):
        raise InputError(
            f"{source.path.name} holds only a link to a map elsewhere, which is never opened. "
            "Export the places themselves as KML."
        )
    if len(folders) > 1:
        folders[_ALL] = [mark for marks in folders.values() for mark in marks]
    return {name: partial(_layer, marks) for name, marks in folders.items()}


def _placemarks(parent: Element, name: str) -> Iterator[tuple[str, Element]]:
    name = parent.findtext("{*}name", "").strip() or name
    for child in parent:
        tag = child.tag.rpartition("}")[2]
        if tag == "Placemark":
            yield name, child
        elif tag in ("Document", "Folder"):
            yield from _placemarks(child, name)


def _layer(marks: list[Element], progress: Progress) -> MapLayer:
    rows, shapes = [], []
    for mark in marks:
        progress.check()
        row = {tag: mark.findtext(f"{{*}}{tag}") for tag in ("name", "description")}
        row |= {d.get("name", ""): d.findtext("{*}value") for d in mark.iterfind(".//{*}Data")}
        row |= {d.get("name", ""): d.text for d in mark.iterfind(".//{*}SimpleData")}
        rows.append({name: value for name, value in row.items() if value})
        shapes.append(_shape(mark))
    return from_rows(rows, shapes, DEGREES)


def _shape(mark: Element) -> Any:
    """Its polygons, else its lines, else its points: a polygon often has a point for its label."""
    polygons = [
        shapely.Polygon(
            _points(polygon.find("{*}outerBoundaryIs")),
            list(map(_points, polygon.iterfind("{*}innerBoundaryIs/{*}LinearRing"))),
        )
        for polygon in mark.iterfind(".//{*}Polygon")
    ]
    lines = [shapely.LineString(_points(line)) for line in mark.iterfind(".//{*}LineString")]
    points = [shapely.Point(xy) for at in mark.iterfind(".//{*}Point") for xy in _points(at)]
    for parts, joined in (
        (polygons, shapely.MultiPolygon),
        (lines, shapely.MultiLineString),
        (points, shapely.MultiPoint),
    ):
        if parts:
            return parts[0] if len(parts) == 1 else joined(parts)
    return None


def _points(element: Element | None) -> list[tuple[float, float]]:
    text = "" if element is None else element.findtext(".//{*}coordinates", "")
    tuples = (word.split(",") for word in re.sub(r"\s*,\s*", ",", text).split())
    return [(float(x), float(y)) for x, y, *_ in tuples]
