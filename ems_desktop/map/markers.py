"""Stations, hospitals and place names on the map, with as many labels as fit."""

from collections import Counter

import numpy as np
from PySide6.QtGui import QPainter

from ems_core.base.arrays import Floats
from ems_core.scenario import Site, Station
from ems_desktop.map.camera import Camera
from ems_desktop.map.content import Content
from ems_desktop.map.machines import machine_radius
from ems_desktop.map.roads import titled
from ems_desktop.map.symbols import Label, Shape, Sprites, Symbol

# Where a label may go, best first: right, left, above, below, then the corners.
SIDES = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)])
_ABOVE_FIRST = [2, 4, 6, 0, 1, 3]
_MOST_LABELS = 400
_REACH_PIXELS = 12
_EDGE_PIXELS = 16
_MACHINE_NAMES_PIXELS = 50  # machines are named once they are this far apart
_CROWD = 60  # with more sites than this, a wide view has small symbols and no names


class Markers:
    """The sites are the stations, then the hospitals."""

    def __init__(self, content: Content) -> None:
        scenario, layout = content.scenario, content.layout
        self._content = content
        self.sites: list[Site] = [*scenario.stations, *scenario.hospitals]
        self.points = np.vstack([layout.stations, layout.hospitals])  # moved while one is dragged
        self.machines = layout.zones if scenario.is_maintenance else np.empty((0, 2))
        self._units = content.units + [0] * len(scenario.hospitals)
        self._shapes = [_shape(site, scenario.is_maintenance) for site in self.sites]
        # Staffed stations come first for a label, and lie on top.
        self._order = sorted(range(len(self.sites)), key=lambda row: -self._units[row])
        self._spacing_km = _spacing(layout.stations)
        self._nudges = _nudges(self.points)
        self._labels: list[tuple[Label, int, Floats]] = []
        self._tags: list[tuple[Label, Floats, Floats]] = []  # with the spot in km, and the offset
        self._labelled_for: object = None

    def kind(self, row: int) -> str:
        return "stations" if isinstance(self.sites[row], Station) else "hospitals"

    def site_at(self, camera: Camera, x: float, y: float) -> int | None:
        away = np.hypot(*(self.pixels(camera)[self._order] - (x, y)).T)
        return self._order[away.argmin()] if (away <= _REACH_PIXELS).any() else None

    def key(self) -> list[tuple[Symbol, str]]:
        """The symbols in use, with their meaning."""
        used = {(shape, units > 0) for shape, units in zip(self._shapes, self._units, strict=True)}
        shapes = {shape for shape, _ in used}
        words = self._content.scenario.words
        entries = [
            (Symbol("station", 1, 7), self._content.units_are, ("station", True) in used),
            (Symbol("station", 0, 7), words("Empty {station}"), ("station", False) in used),
            (Symbol("volunteer", 1, 6), "Volunteer", "volunteer" in shapes),
            (Symbol("closed", 0, 7), "Closed", "closed" in shapes),
            (Symbol("hospital", 0, 8), "Hospital", "hospital" in shapes),
            (Symbol("warehouse", 0, 7), "Warehouse", "warehouse" in shapes),
            (Symbol("machine", 0, 6), "Machine", len(self.machines) > 0),
        ]
        return [(symbol, text) for symbol, text, shown in entries if shown]

    def paint(
        self,
        painter: QPainter,
        camera: Camera,
        sprites: Sprites,
        kind: str,
        ids: frozenset[str],
        with_units: bool = True,
    ) -> None:
        """`kind` and `ids` are the selection."""
        crowd = len(self.sites) > _CROWD
        radius = round(np.clip((0.18 if crowd else 0.3) * self._spacing_km * camera.scale, 6, 9))
        if self._labelled_for != (camera.scale, camera.width, sprites):
            self._labels = self._place_labels(camera, sprites, radius)
            self._labelled_for = (camera.scale, camera.width, sprites)
        pixels = self.pixels(camera)
        x, y = pixels.T
        near = (x > -200) & (y > -200) & (x < camera.width + 200) & (y < camera.height + 200)
        for label, row, offset in self._labels:
            if near[row]:
                sprites.paint(painter, label, *(pixels[row] + offset).tolist())
        chosen = [
            row for row in self._order if self.sites[row].id in ids and self.kind(row) == kind
        ]
        for rows, selected in ((self._order[::-1], False), (chosen, True)):
            for row in rows:
                if near[row]:
                    units = self._units[row] if with_units else 0
                    symbol = Symbol(self._shapes[row], units, radius, selected)
                    sprites.paint(painter, symbol, *pixels[row].tolist())
        for label, spot, offset in self._tags:
            sprites.paint(painter, label, *(camera.to_pixels(spot[None])[0] + offset).tolist())

    def pixels(self, camera: Camera) -> Floats:
        """Where the sites are drawn, and after them the place names and the machines."""
        places = camera.to_pixels(np.vstack([self._content.ground.place_points, self.machines]))
        return np.vstack([camera.to_pixels(self.points) + self._nudges, places])

    def _place_labels(
        self, camera: Camera, sprites: Sprites, radius: int
    ) -> list[tuple[Label, int, Floats]]:
        """Greedily, each on the first free side. Panning changes nothing, so labels keep still."""
        ground, count = self._content.ground, len(self.sites)
        pixels = self.pixels(camera)
        named = {site.label for site in self.sites}
        wanted = [(row, self.sites[row].label, self.kind(row) != "stations") for row in self._order]
        first_machine = count + len(ground.places)
        if len(self.machines) and _spacing(self.machines) * camera.scale > _MACHINE_NAMES_PIXELS:
            zones = enumerate(self._content.scenario.zones, first_machine)
            wanted += [(row, machine.label, True) for row, machine in zones]
        elif not len(self.machines):  # among machines, a village's name would pass for one's
            wanted += [(count + i, n, True) for i, n in enumerate(ground.places) if n not in named]
        taken = Taken()
        for x, y in pixels[:count].tolist():
            taken.add(x, y, radius, radius)
        self._place_tags(camera, sprites, taken)
        if self._spacing_km * camera.scale < 50 and count > _CROWD:
            return []  # a crowd of names would hide the map
        size = machine_radius(len(self.machines)) - 1
        for x, y in pixels[first_machine:].tolist():
            taken.add(x, y, size, size)
        labels = []
        low, high = self._frame(camera)
        for row, text, minor in wanted[: count + _MOST_LABELS]:
            label = Label(text, minor)
            half = np.array(sprites.measure(label)[1:]) / 2
            gaps = np.where(SIDES.all(axis=1), 0.8, 1.0)[:, None] * (radius + 2)
            is_place = count <= row < first_machine
            offsets = np.zeros((1, 2)) if is_place else SIDES * (half + gaps)
            # A label slides inwards from the edge; one that then covers its symbol is not free.
            if (low < pixels[row]).all() and (pixels[row] < high).all():
                offsets = np.clip(pixels[row] + offsets, low + half, high - half) - pixels[row]
            for offset in offsets:
                box = (*(pixels[row] + offset).tolist(), *(half - 1).tolist())
                if taken.is_free(*box):
                    taken.add(*box)
                    labels.append((label, row, offset))
                    break
        return labels

    def _place_tags(self, camera: Camera, sprites: Sprites, taken: "Taken") -> None:
        """The titles of a result's shapes are its answer, so they choose before any name."""
        self._tags, (low, high) = [], self._frame(camera)
        for shape in titled(self._content.shapes):
            # A shared stretch is short, and its whole title would hide it.
            title = shape.title.partition(":")[0] if shape.highlight else shape.title
            label = Label(title, minor=False, tag=True)
            half = np.array(sprites.measure(label)[1:]) / 2
            at, gap = camera.to_pixels(shape.label_at[None])[0], 5 if shape.is_route else 0
            offsets = SIDES[_ABOVE_FIRST] * (half + gap)
            if (low < at).all() and (at < high).all():
                offsets = np.clip(at + offsets, low + half, high - half) - at
            offset = next((o for o in offsets if taken.is_free(*(at + o), *half)), offsets[0])
            taken.add(*(at + offset), *half)
            self._tags.append((label, shape.label_at, offset))

    def _frame(self, camera: Camera) -> Floats:
        """The corners that labels keep within: the view's sides, with the region in its middle."""
        west, south, east, north = self._content.box
        corners = camera.to_pixels(np.array([(west, north), (east, south)]))
        middle, half = corners.mean(axis=0), np.ptp(corners, axis=0) / 2
        if 2 * half[0] > camera.width:  # zoomed in: any label may be panned to
            return np.array([(-np.inf, -np.inf), (np.inf, np.inf)])
        reach = np.array([camera.width / 2 - 2, half[1] + _EDGE_PIXELS])
        return np.array([middle - reach, middle + reach])


class Taken:
    """Boxes (centre and half size) filed by grid square, so a search meets only near ones."""

    def __init__(self) -> None:
        self._squares: dict[tuple[int, int], list[tuple[float, float, float, float]]] = {}

    def add(self, x: float, y: float, wide: float, high: float) -> None:
        for square in _squares(x, y, wide, high):
            self._squares.setdefault(square, []).append((x, y, wide, high))

    def is_free(self, x: float, y: float, wide: float, high: float) -> bool:
        return not any(
            abs(x - other[0]) < wide + other[2] and abs(y - other[1]) < high + other[3]
            for square in _squares(x, y, wide, high)
            for other in self._squares.get(square, ())
        )


def _squares(x: float, y: float, wide: float, high: float) -> list[tuple[int, int]]:
    columns = range(int((x - wide) // 96), int((x + wide) // 96) + 1)
    rows = range(int((y - high) // 48), int((y + high) // 48) + 1)
    return [(column, row) for column in columns for row in rows]


def _shape(site: Site, maintenance: bool) -> Shape:
    if not isinstance(site, Station):
        return "warehouse" if maintenance else "hospital"
    return "closed" if site.closed else "volunteer" if site.volunteer else "station"


def _nudges(points: Floats) -> Floats:
    """Pixels by which a site steps aside for earlier ones at its spot, such as one postcode."""
    seen: Counter[tuple[float, ...]] = Counter()
    steps = []
    for spot in map(tuple, points.round(2).tolist()):
        steps.append(seen[spot] % 6)
        seen[spot] += 1
    return np.outer(steps, (-11.0, -13.0))


def _spacing(points: Floats) -> float:
    """The typical distance from a station to the nearest other one."""
    if len(points) < 2:
        return np.inf
    spots = points @ np.array([1, 1j])
    away = np.abs(spots[:: 1 + len(spots) // 100, None] - spots)
    return float(np.median(np.where(away > 0, away, np.inf).min(axis=1)))
