"""The data that kernels work on.

A *place* is a zone, a station or a hospital, numbered in that order. A *source* is a station
as a posted crew turns out from it, or, one round of stations further, as its volunteers do.
A *request* asks for one unit; an incident is a run of requests. Times are minutes from a Monday.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Record = Any

NONE = -1
NO_FAILURE = -1  # as an outcome's `available`: its machine was already down
PATIENCE_MINUTES = 7 * 24 * 60.0  # after the last call, how long shifts go on changing
OFF_DUTY, AVAILABLE, RESPONDING, WORKING = range(4)
ON_ROAD, AT_DESTINATION, FINISH_TRIP, THIRD_AT_ORIGIN = range(4)
RUNNING, BEFORE_CALL, AFTER_CALL = range(3)


def fields(floats: str = "", ints: str = "", flags: str = "") -> np.dtype[np.void]:
    kinds = ((floats, "f8"), (ints, "i8"), (flags, "?"))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# `first` is the incident's first request and `types` a bit for each unit type that will do.
# `handover` is negative without a transport. The two `luck` fields make drives random.
REQUEST = fields(
    "minute target delay on_scene handover luck hospital_luck",
    "zone first priority types",
    "sirens zone_target",
)
# `ends` is kept on an incident's first request. `moves` are those ordered before the next
# incident, `available` the units that the incident found, and `behind` the next in the queue.
# Its unit is `busy` for so many minutes from `sent`, after a `detour` if it was diverted to this.
OUTCOME = fields("sent arrived ends busy detour risk", "unit moves available behind")
# A unit's trip runs from `start` to `goal` between `departs` and `arrives`. A policy relocates
# it by setting `order` to a station other than `post`; both are NONE until it has been posted.
# `turnout` is that of its post. `cover` is the station it was moved up to, and `major` its latest
# request at an incident that led to a decision on move-ups; it was `held` if it could not be moved
# at the latest such decision. One that `stays` is always posted at home.
UNIT = fields(
    "departs arrives turnout crewed since moves km",
    "status type home post order start goal request promised cover major",
    "volunteer stays held",
)
ZONE = fields("", "hospital", "reachable")
HOUR = fields("", "period layer until_change")  # `layer` picks the penalties for its traffic
# `finite` is set for a service network, whose zones are machines; `outside` is then the minutes in
# which mutual aid comes, or 0. With `moves_standing`, a unit on its way to a post is not moved.
SETTINGS = fields(
    "root linear no_siren detour b0 b1 b2 left bottom cells_per_km outside",
    "zones stations columns rows driving_units types",
    "log_t queue often_transported finite moves_standing",
)
# Unless a plan `relocates`, freed units go home. If it `waits`, a busy unit may be chosen. If it
# `moves_up`, the move-up planner is asked after major incidents.
RULES = fields(
    "longest_move longest_return post_within least_gain threshold",
    "move_level move_posts most_units major_units few_units",
    "relocates waits moves_up divert limited nearest",
)
# `paused` says why the engine has stopped for a decision; `hold` is the request to stop before.
# `move_ups` counts those decided on after the requests from `start` to before `stop`.
CLOCK = fields(
    "soonest change counted_from counted_to",
    "next latest waiting available paused hold move_ups start stop",
)


class Roads(NamedTuple):
    settings: Record
    points: Array  # places x 2, km
    from_site: Array  # zones x (stations, hospitals): minutes to the zone
    to_site: Array  # places x (stations, hospitals)
    between: Array  # zones x zones, or empty
    cell_starts: Array  # with `cell_zones`: the zones that may be nearest within each grid cell
    cell_zones: Array
    turnout: Array  # by source
    traffic: Array  # by hour


class World(NamedTuple):
    roads: Roads
    zones: Array
    on_duty: Array  # hours x units
    work: Array  # equally likely times on scene (row 0) and at hospital (row 1), ascending


class Kernels(NamedTuple):
    """A plan's own decisions, each of which may be missing. See `calling`."""

    relocate: Any
    choose: Any
    after_work: Any


class Own(NamedTuple):
    """The numbers that a policy prepares for its kernel, in one, two and three dimensions."""

    vector: Array = np.empty(0)
    matrix: Array = np.empty((0, 0))
    cube: Array = np.empty((0, 0, 0))


class Policy(NamedTuple):
    rules: Record
    kernels: Kernels
    for_relocation: Own
    for_dispatch: Own
    hours: Array
    room: Array  # by station, for units that can be posted
    posts: Array  # periods x types x levels x ranks: stations, then NONE
    busy: Array  # by type: the chance that a unit is busy
    cover_weights: Array  # demand by group of zones
    covers: Array  # groups x sources: 1 where covered
    groups: Array  # by machine, its group; empty unless it is a service network
    rates: Array  # by machine, its share of the failures
    ranks: Array  # types x units: the chance that so many are busy and the next is not; or empty


class Probes(NamedTuple):
    """Zones on which to measure the chance that a call is late; there may be none."""

    minutes: Array  # places x probes
    zones: Array  # rows: demand, target, space to work, and the zone


class Scratch(NamedTuple):
    grid: Array
    links: Array
    numbers: Array
    counts: Array


class State(NamedTuple):
    clock: Record
    units: Array
    events: Array  # by unit: when it next arrives or comes free
    outcomes: Array  # by request
    queue: Array  # by priority: the first and last request waiting
    scratch: Scratch
    weights: Array  # `Policy.cover_weights`; in a service network, of the working machines
    # These three are empty unless it is a service network.
    working_from: Array  # by machine: when its latest repair ends; infinity until that is known
    wanted: Array  # by machine: the requests of its failure that have not been given up
    repaired: Array  # by request, on a failure's first: when the machine works again
