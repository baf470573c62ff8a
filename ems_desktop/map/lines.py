"""Outlines and roads as flat arrays, and zones as runs of pixels."""

from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_desktop.map.camera import Box, Camera

# Shapes per call where shapely holds Python's lock, so that the window keeps answering.
BATCH = 300


@dataclass(frozen=True)
class Lines:
    """Polylines end to end. A polygon gives one closed line for each of its rings."""

    points: Floats  # n x 2, km
    line: Ints  # which line each point is on
    owners: Ints  # which shape each line came from
    boxes: Floats  # west, south, east and north of each line

    def touching(self, box: Box) -> Flags:
        """Which points are on a line that may show in `box`."""
        near = (self.boxes[:, :2] <= box[2:]) & (self.boxes[:, 2:] >= box[:2])
        shown: Flags = (near[:, 0] & near[:, 1])[self.line]
        return shown


def lines_of(shapes: np.ndarray) -> Lines:
    import shapely

    batches, count = [], 0
    for start in range(0, max(len(shapes), 1), BATCH):
        parts, owners = shapely.get_parts(shapes[start : start + BATCH], return_index=True)
        rings, ring_part = shapely.get_rings(parts, return_index=True)
        is_line = shapely.get_dimensions(parts) == 1
        lines = np.concatenate([rings, parts[is_line]])
        points, line = shapely.get_coordinates(lines, return_index=True)
        owners = np.concatenate([owners[ring_part], owners[is_line]])
        batches.append((points, line + count, owners + start, shapely.bounds(lines)))
        count += len(lines)
    return Lines(*(np.concatenate(column) for column in zip(*batches, strict=True)))


def pixel_runs(rings: Lines, camera: Camera, ratio: float) -> tuple[Ints, Ints]:
    """The picture row by row as runs of one shape: its number (-1 for none) and the run's length.

    Recolouring is then one `np.repeat`, however many zones there are. `ratio` is device pixels
    to a camera pixel. Where shapes overlap, the one that starts farther east is on top.
    """
    width, height = round(camera.width * ratio), round(camera.height * ratio)
    shown = rings.touching(camera.box)
    line = rings.line[shown]
    x, y = (camera.to_pixels(rings.points[shown]) * ratio).T
    # Where each side crosses the middle of each pixel row.
    next_row = np.ceil(y - 0.5).clip(0, height).astype(np.int64)
    crossings = np.abs(np.diff(next_row)) * (line[1:] == line[:-1])
    side = np.repeat(np.arange(len(crossings)), crossings)
    row = np.minimum(next_row[side], next_row[side + 1]) + _counting(crossings)
    at = x[side] + (row + 0.5 - y[side]) * (x[side + 1] - x[side]) / (y[side + 1] - y[side])
    pixel = row * width + np.ceil(at - 0.5).clip(0, width).astype(np.int64)
    # In order, a shape's crossings alternate between entering and leaving it.
    stride = width * height + 1
    owner, pixel = np.divmod(np.sort(rings.owners[line[side]] * stride + pixel), stride)
    filled = np.flatnonzero(pixel[1::2] > pixel[::2]) * 2
    filled = filled[np.argsort(pixel[filled] * stride - pixel[filled + 1], kind="stable")]
    return _tiled(owner[filled], pixel[filled], pixel[filled + 1], width * height)


def _tiled(owner: Ints, starts: Ints, ends: Ints, total: int) -> tuple[Ints, Ints]:
    """Spans sorted by start, as runs that cover every pixel exactly once."""
    if not len(owner):
        return np.array([-1]), np.array([total])
    following = np.append(starts[1:], total)
    reach = np.maximum.accumulate(ends)
    # After a span ends, an earlier and longer one may still be open beneath it.
    beneath = np.maximum.accumulate(np.where(ends == reach, np.arange(len(ends)), 0))
    cuts = np.column_stack([starts, np.minimum(ends, following), np.minimum(reach, following)])
    owners = np.append(-1, np.column_stack([owner, owner[beneath], np.full_like(owner, -1)]))
    lengths = np.diff(cuts.ravel(), prepend=0, append=total)
    return owners[lengths > 0], lengths[lengths > 0]


def _counting(counts: Ints) -> Ints:
    """0, 1, ... up to each count in turn."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
