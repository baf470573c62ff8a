"""A scenario's drives over its road network."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.scenario import Hospital, Place, Scenario, Station, per_scenario
from ems_core.scenario.matrix import Kind
from ems_core.scenario.roads import RoadNetwork
from ems_core.travel.layout import coordinates, layout_of
from ems_core.travel.snapping import RoadMap

if TYPE_CHECKING:
    from ems_core.travel.router import Router

T = TypeVar("T")
End = Place | str | tuple[float, float]

FAR_KM: dict[Kind, float] = {"stations": 0.5, "hospitals": 0.5, "zones": 2.0}
MOST_ZONES = 4000  # 128 MB of times between them
_MOST_WORK = 150_000_000  # zones x junctions: about 20 s
_KINDS: tuple[Kind, ...] = ("stations", "zones", "hospitals")
_waiting: ContextVar[Progress | None] = ContextVar("waiting", default=None)


@dataclass(frozen=True)
class Route:
    """The fastest drive with sirens. The totals include the stretches off the network."""

    minutes: float
    km: float
    line: tuple[tuple[float, float], ...]  # in the scenario's coordinates
    edges: tuple[int, ...]  # in order; routes that share a number share that stretch of road
    spans: tuple[tuple[float, float], ...]  # the shares of each edge's length entered and left at
    edge_minutes: tuple[float, ...]
    edge_km: tuple[float, ...]


def has_roads(scenario: Scenario) -> bool:
    """Whether there are roads, and the places can be put on them."""
    network = scenario.roads
    if network is None or bool(network.crs) != bool(scenario.settings.crs):
        return False
    return not layout_of(scenario).schematic


def routes_between_zones(scenario: Scenario) -> bool:
    """Whether it is affordable to route from every zone to every other."""
    if scenario.roads is None or not has_roads(scenario):
        return False
    zones = len(scenario.zones)
    return zones <= MOST_ZONES and zones * scenario.roads.junctions <= _MOST_WORK


@per_scenario
def road_map(scenario: Scenario) -> RoadMap:
    network, where = scenario.roads, (scenario.settings.crs, layout_of(scenario).plane)
    if network is None:
        raise InputError(
            "This needs roads. Import an OpenStreetMap file or a layer of road lines: in the "
            "import wizard, with --roads, or as roads under [files]."
        )
    if not has_roads(scenario):
        raise InputError(
            scenario.words(
                "The roads cannot be laid under the places. Give the {zones} coordinates, and "
                "the scenario its coordinate system (crs)."
            )
        )
    return _kept(network, "maps", where, lambda: RoadMap(network, *where))


@per_scenario
def router_of(scenario: Scenario) -> "Router":
    from ems_core.travel.router import Router

    roads, speeds = road_map(scenario), scenario.settings.travel.roads
    return _kept(roads.network, "routers", (roads, speeds), lambda: Router(roads, speeds))


def _kept(network: RoadNetwork, shelf: str, key: Hashable, make: Callable[[], T]) -> T:
    """The last few stay with the network, which edited scenarios share."""
    store: dict[Hashable, Any] = vars(network).get(shelf, {})
    value: T = store[key] if key in store else make()
    if key not in store:
        vars(network)[shelf] = dict([*store.items()][-2:]) | {key: value}
    return value


@contextmanager
def routing_for(progress: Progress) -> Iterator[None]:
    """Lets a study show and cancel the routing between zones, wherever it first needs that."""
    token = _waiting.set(progress)
    try:
        yield
    finally:
        _waiting.reset(token)


def waiting_progress() -> Progress:
    progress = _waiting.get()
    return progress.part(0, 0.02, say("Finding routes between {zones}")) if progress else Progress()


def off_road_km(scenario: Scenario, kind: Kind) -> Floats:
    """How far each place is from where it joins the roads."""
    return road_map(scenario).snap(getattr(layout_of(scenario), kind)).off_km


def route(scenario: Scenario, origin: End, destination: End) -> Route:
    """The fastest route over the scenario's roads, whatever times a matrix gives.

    Each end is a station, zone or hospital, its id, or (x, y) in the scenario's coordinates.
    Where ids are shared, an origin is first taken for a station and a destination for a zone.
    """
    router = router_of(scenario)
    start = _position(scenario, origin, _KINDS)
    end = _position(scenario, destination, ("zones", "stations", "hospitals"))
    steps, minutes, km = router.steps(start, end)
    line = np.vstack([start, *(router.roads.line(*step) for step in steps), end])
    if steps:
        line = line[np.r_[True, np.hypot(*np.diff(line, axis=0).T) > 1e-12]]
    return Route(
        minutes=minutes,
        km=km,
        line=tuple((x, y) for x, y in layout_of(scenario).plane.from_km(line).tolist()),
        edges=tuple(step[0] for step in steps),
        spans=tuple(step[1:] for step in steps),
        edge_minutes=tuple(abs(b - a) * float(router.edge_minutes[e]) for e, a, b in steps),
        edge_km=tuple(abs(b - a) * float(router.network.km[e]) for e, a, b in steps),
    )


@per_scenario
def _rows(scenario: Scenario) -> dict[Kind, dict[str, int]]:
    return {k: {place.id: row for row, place in enumerate(getattr(scenario, k))} for k in _KINDS}


def _position(scenario: Scenario, end: End, kinds: tuple[Kind, ...]) -> Floats:
    layout, rows = layout_of(scenario), _rows(scenario)
    if isinstance(end, Place) and np.isfinite(own := coordinates((end,))[0]).all():
        return layout.plane.to_km(own)
    if isinstance(end, Place):
        sites: Kind = "stations" if isinstance(end, Station) else "hospitals"
        end, kinds = end.id, (sites if isinstance(end, Station | Hospital) else "zones",)
    if not isinstance(end, str):
        if np.shape(end) != (2,) or not np.isfinite(end).all():
            raise InputError(f"{end!r} is not a place. Give an id, or x and y.")
        return layout.plane.to_km(np.array(end))
    for kind in kinds:
        if end in rows[kind]:
            position: Floats = getattr(layout, kind)[rows[kind][end]]
            return position
    hint = did_you_mean(end, [name for kind in kinds for name in [*rows[kind]][:5000]])
    raise InputError(
        scenario.words(
            'There is no {station}, {zone} or {hospital} "{end}".{hint}', end=end, hint=hint
        )
    )
