"""Where a unit is, and how long it takes from there."""

from math import exp, sqrt

from ems_core.simulation.kernels.marks import kernel, large_kernel
from ems_core.simulation.kernels.records import (
    AT_DESTINATION,
    AVAILABLE,
    FINISH_TRIP,
    NONE,
    ON_ROAD,
    THIRD_AT_ORIGIN,
    Record,
    Roads,
)

_WIDEST = 3.0  # log-t has no mean, so its logarithm is cut off: 20 times faster or slower


@kernel
def hour_of(now: float) -> int:
    return int(now / 60) % 168


@kernel
def source_of(roads: Roads, unit: Record) -> int:
    """The source at which the unit waits, or is about to."""
    at_home = unit.volunteer and unit.order == unit.home
    return int(unit.order + at_home * roads.settings.stations)


@kernel
def km_between(roads: Roads, start: int, goal: int) -> float:
    east = roads.points[start, 0] - roads.points[goal, 0]
    north = roads.points[start, 1] - roads.points[goal, 1]
    return sqrt(east * east + north * north)


@kernel
def minutes_between(roads: Roads, place: int, zone: int) -> float:
    """With sirens, before traffic."""
    if place >= roads.settings.zones:
        return float(roads.from_site[zone, place - roads.settings.zones])
    if len(roads.between):
        return float(roads.between[place, zone])
    km = km_between(roads, place, zone)
    return float(roads.settings.root * sqrt(km) + roads.settings.linear * km)


@kernel
def share_driven(unit: Record, now: float) -> float:
    if now >= unit.arrives:
        return 1.0
    if now <= unit.departs:
        return 0.0
    return float((now - unit.departs) / (unit.arrives - unit.departs))


@kernel
def place_on_trip(roads: Roads, unit: Record, share: float) -> int:
    """An end of the trip, or the zone nearest to the unit's point on the straight line."""
    if share <= 0 or share >= 1:
        return int(unit.start if share <= 0 else unit.goal)
    points, grid = roads.points, roads.settings
    x = points[unit.start, 0] + share * (points[unit.goal, 0] - points[unit.start, 0])
    y = points[unit.start, 1] + share * (points[unit.goal, 1] - points[unit.start, 1])
    column = min(int((x - grid.left) * grid.cells_per_km), grid.columns - 1)
    cell = min(int((y - grid.bottom) * grid.cells_per_km), grid.rows - 1) * grid.columns + column
    nearest, least = 0, 1e300
    for at in range(roads.cell_starts[cell], roads.cell_starts[cell + 1]):
        zone = roads.cell_zones[at]
        square = (points[zone, 0] - x) ** 2 + (points[zone, 1] - y) ** 2
        if square < least:
            nearest, least = zone, square
    return nearest


@kernel
def position(roads: Roads, unit: Record, now: float) -> tuple[int, int, float, float]:
    """Two places, the second one's weight in driving times, and minutes before it can leave."""
    goal = int(unit.goal)
    if now >= unit.arrives:
        return goal, goal, 0.0, 0.0 if unit.post == NONE else unit.turnout
    share = share_driven(unit, now)
    rule = roads.settings.driving_units if unit.status == AVAILABLE else ON_ROAD
    if rule == ON_ROAD:
        waiting = max(unit.crewed - now, 0.0)
        if share > 0 and not len(roads.between):
            return int(unit.start), goal, share, waiting
        place = place_on_trip(roads, unit, share)
        return place, place, 0.0, waiting
    if rule == FINISH_TRIP:
        return goal, goal, 0.0, unit.arrives - now
    if rule == AT_DESTINATION or share >= 1 / 3:
        return goal, goal, 0.0, unit.turnout
    return int(unit.start), int(unit.start), 0.0, 0.0


@kernel
def slowness(roads: Roads, sirens: bool, now: float) -> float:
    """What given times are multiplied by for a drive that starts now."""
    traffic = roads.traffic[hour_of(now)]
    return float(traffic if sirens else traffic / roads.settings.no_siren)


@kernel
def way_to_zone(roads: Roads, unit: Record, zone: int, now: float) -> tuple[float, float]:
    """Minutes before the unit can leave, and its drive with sirens before traffic."""
    first, second, share, waiting = position(roads, unit, now)
    minutes = minutes_between(roads, first, zone)
    if share > 0:
        minutes = (1 - share) * minutes + share * minutes_between(roads, second, zone)
    return waiting, minutes


@large_kernel
def response_minutes(roads: Roads, unit: Record, request: Record, now: float) -> float:
    """Turnout and driving, if the unit were sent now."""
    waiting, drive = way_to_zone(roads, unit, request.zone, now)
    return waiting + slowness(roads, request.sirens, now) * drive


@kernel
def minutes_to_post(roads: Roads, unit: Record, station: int, now: float) -> float:
    """The drive without sirens."""
    first, second, share, waiting = position(roads, unit, now)
    minutes = (1 - share) * roads.to_site[first, station] + share * roads.to_site[second, station]
    unfinished = roads.settings.driving_units == FINISH_TRIP and now < unit.arrives
    return float(minutes * slowness(roads, False, now) + (waiting if unfinished else 0.0))


@kernel
def begin_trip(
    roads: Roads, unit: Record, goal: int, now: float, departs: float, arrives: float
) -> float:
    """Turn the unit towards `goal`. Returns the kilometres this adds to what it had planned."""
    share = share_driven(unit, now)
    dropped = (1 - share) * km_between(roads, unit.start, unit.goal) if share < 1 else 0.0
    if unit.status == AVAILABLE and roads.settings.driving_units != ON_ROAD:
        share = 0.0 if roads.settings.driving_units == THIRD_AT_ORIGIN and share < 1 / 3 else 1.0
    unit.start = place_on_trip(roads, unit, share)
    unit.goal, unit.departs, unit.arrives = goal, departs, arrives
    return float((km_between(roads, unit.start, goal) - dropped) * roads.settings.detour)


@kernel
def with_luck(roads: Roads, minutes: float, luck: float) -> float:
    """A drive as it turns out. `luck` is a factor, or for log-t a Student's t variate.

    A. F. Appelman, Fire Engine Travel Times (2016), section 2.3: T = m * exp(c * epsilon).
    """
    model = roads.settings
    if not model.log_t:
        return minutes * luck
    if minutes <= 0:
        return 0.0
    spread = sqrt((model.b0 + model.b1 * minutes) * (model.b2 + 1) + model.b2 * minutes**2)
    return minutes * exp(min(max(spread / minutes * luck, -_WIDEST), _WIDEST))
