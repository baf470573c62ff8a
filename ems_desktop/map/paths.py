"""Arrays of points as Qt paths, without a Python call for each point."""

import struct
from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QByteArray, QDataStream, Qt
from PySide6.QtGui import QColor, QPainterPath, QPen

from ems_core.base.arrays import Flags
from ems_desktop.map.camera import Camera
from ems_desktop.map.lines import Lines

_ELEMENT = np.dtype([("is_line", ">i4"), ("point", ">f8", 2)])  # as QDataStream writes a path


def paths_of(
    lines: Lines, camera: Camera, chosen: Flags | None = None, batch: int | None = None
) -> Iterator[QPainterPath]:
    """The lines in view, in pixels; or those of them whose points are `chosen`.

    Qt holds Python's lock while it draws. Paths of about `batch` points let others have a turn.
    """
    shown = lines.touching(camera.padded(8).box)
    if chosen is not None:
        shown &= chosen
    elements = np.empty(shown.sum(), _ELEMENT)
    elements["point"] = camera.to_pixels(lines.points[shown])
    elements["is_line"] = np.diff(lines.line[shown], prepend=-1) == 0
    starts = np.flatnonzero(elements["is_line"] == 0)
    cuts = starts[np.diff(starts // batch, prepend=0) > 0] if batch else starts[:0]
    for part in np.split(elements, cuts):
        if len(part):
            path = QPainterPath()
            data = QByteArray(struct.pack(">i", len(part)) + part.tobytes() + bytes(8))
            QDataStream(data) >> path
            yield path


def pen(colour: str, width: float) -> QPen:
    cap, join = Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin
    return QPen(QColor(colour), width, Qt.PenStyle.SolidLine, cap, join)
