"""The JSON answers of OSRM, openrouteservice and Valhalla: seconds, with points but no ids."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.words import counted
from ems_core.files.layers.layer import FARTHEST
from ems_core.files.opening import opening
from ems_core.files.text.decoding import STRAY_BYTES, encoding_of
from ems_core.scenario.limits import check_limit

_LARGEST_BYTES = 500_000_000  # parsed JSON takes about ten times its size in memory
_AGAIN = "Save the router's answer again, unchanged."
_KEYS = re.compile(rb'"(durations|sources_to_targets|sources|destinations|targets)"\s*:')


@dataclass(frozen=True)
class Answer:
    """A point is longitude, latitude and the km that the router moved it; NaN if not given."""

    label: str
    router: str
    seconds: Floats  # infinity where there is no route
    sources: Floats
    targets: Floats
    guessed: int = 0  # cells that OSRM filled in by straight line

    @property
    def has_points(self) -> bool:
        return all(np.isfinite(side[:, 0]).any() for side in (self.sources, self.targets))


def _start(path: Path) -> bytes:
    with opening(path), path.open("rb") as file:
        return file.read(1 << 16).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")


def is_json(path: Path) -> bool:
    return bool(re.match(rb'(\[\s*)?\{\s*["}]', _start(path)))


def is_answer(path: Path) -> bool:
    """Whether the file starts as a router's matrix does, and not as a map layer."""
    with suppress(InputError):
        start = _start(path)
        return is_json(path) and bool(_KEYS.search(start)) and b'"Feature' not in start
    return False


def read_answers(path: Path, progress: Progress) -> list[Answer]:
    """The answers in a file: one, a list of them, or one a line."""
    with opening(path):
        if path.stat().st_size > _LARGEST_BYTES:
            raise InputError(f"{path.name} is over 500 MB. Split the request into several files.")
        text = path.read_text(encoding_of(path, progress)[0], errors=STRAY_BYTES)
    text = text.lstrip("\ufeff").rstrip("\x1a\0 \t\r\n")
    trees: list[Any] = []
    decoder, at, gap = json.JSONDecoder(), 0, re.compile(r"\s*")
    try:
        while at < len(text):
            progress.check()
            space = gap.match(text, at)
            tree, at = decoder.raw_decode(text, space.end() if space else at)
            trees += tree if isinstance(tree, list) else [tree]
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path.name} is not valid JSON ({error}). {_AGAIN}") from None
    answers = []
    for number, tree in enumerate(trees, 1):
        label = path.name if len(trees) == 1 else f"{path.name}, answer {number}"
        try:
            answers.append(_answer(label, tree))
        except InputError:
            raise
        except (AttributeError, LookupError, TypeError, ValueError, OverflowError):
            raise InputError(
                f"{label} is not laid out as OSRM, openrouteservice or Valhalla write a matrix. "
                + _AGAIN
            ) from None
    return answers


def _answer(label: str, tree: dict[str, Any]) -> Answer:
    if "error" in tree or str(tree.get("code", "Ok")).strip().casefold() != "ok":
        said = tree.get("error") or tree.get("message") or tree.get("code")
        said = said.get("message", said) if isinstance(said, dict) else said
        raise InputError(
            f'{label} holds the router\'s error, "{said!s:.200}", and no times. Ask it again.'
        )
    router = "openrouteservice" if "metadata" in tree else "OSRM"
    rows = tree.get("durations")
    if "sources_to_targets" in tree:
        router, cells = "Valhalla", tree["sources_to_targets"]
        rows = cells.get("durations") if isinstance(cells, dict) else _verbose(cells)
    if not rows:
        raise InputError(
            f"{label} holds no durations. Give a matrix from OSRM, openrouteservice or Valhalla, "
            "and ask it for durations: distances cannot stand in for times."
        )
    seconds = _seconds(label, rows)
    sides = []
    for axis, key in enumerate(("sources", "targets" if "targets" in tree else "destinations")):
        points, size = _asked(tree, key) or _points(tree.get(key)), seconds.shape[axis]
        if points and len(points) != size:
            raise InputError(
                f"{label} lists {len(points):,} {key}, but times for {size:,}. {_AGAIN}"
            )
        sides.append(np.array(points, dtype=float) if points else np.full((size, 3), np.nan))
        if (np.abs(sides[-1]) > FARTHEST).any():
            raise InputError(f"{label} has an impossible position among its {key}. {_AGAIN}")
    guessed = len(tree.get("fallback_speed_cells") or ())
    return Answer(label, router, seconds, sides[0], sides[1], guessed)


def _verbose(cells: list[Any]) -> list[list[Any]]:
    """Valhalla's cells say where they belong, and some versions do not group them in rows."""
    rows: dict[int, dict[int, Any]] = {}
    for group in cells:
        for cell in group if isinstance(group, list) else [group]:
            rows.setdefault(cell["from_index"], {})[cell["to_index"]] = cell.get("time")
    return [[rows[i][j] for j in range(len(rows[i]))] for i in range(len(rows))]


def _seconds(label: str, rows: list[list[Any]]) -> Floats:
    check_limit("matrix cells", len(rows) * len(rows[0]), label)
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]) or not row:
            have = counted(len(row), "time")
            raise InputError(f"{label}: row {number} has {have}, row 1 {len(rows[0]):,}. {_AGAIN}")
    seconds = np.array(rows, dtype=float).reshape(len(rows), len(rows[0]))
    for row, column in np.argwhere(seconds < 0)[:1]:
        raise InputError(
            f"{label}: the time from source {row + 1} to destination {column + 1} is negative. "
            "Write null where there is no route."
        )
    seconds[np.isnan(seconds)] = np.inf
    return seconds


def _points(entries: list[Any] | None) -> list[tuple[float, float, float]]:
    if entries and isinstance(entries[0], list):  # older Valhalla wraps them in a second list
        entries = [entry for group in entries for entry in group]
    points = []
    for entry in entries or ():
        if entry is None:  # no road was found near it
            points.append((np.nan, np.nan, 0.0))
        else:
            lon, lat = entry.get("location") or (entry["lon"], entry["lat"])
            metres = entry.get("distance") or entry.get("snapped_distance") or 0
            points.append((float(lon), float(lat), metres / 1000))
    return points


def _asked(tree: dict[str, Any], key: str) -> list[tuple[float, float, float]]:
    """openrouteservice repeats the request, whose points were not yet moved to a road."""
    query = (tree.get("metadata") or {}).get("query") or {}
    locations, chosen = query.get("locations") or [], query.get(key) or ["all"]
    if locations and "all" not in chosen:
        locations = [locations[int(index)] for index in chosen]
    if key in tree and len(tree[key]) != len(locations):
        return []
    return [(float(point[0]), float(point[1]), 0.0) for point in locations]
