"""Streams of calls, drawn beforehand so that every plan meets the same ones.

Each quantity has a random stream of its own. Changing one setting thus leaves the other draws
alone, and scenario variants are compared on calls as alike as they can be.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from zlib import crc32

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.vocabulary import say
from ems_core.base.words import listed
from ems_core.queueing.incidents import profile_of
from ems_core.queueing.load import (
    busy_by_type,
    can_jam,
    down_minutes,
    offered_load,
    transports,
    working_share,
)
from ems_core.scenario import Duration, RecordedCalls, Scenario, per_scenario
from ems_core.scenario.needs import type_key
from ems_core.scenario.operation import (
    call_type_shares,
    call_types,
    demand_factors,
    need_masks,
)
from ems_core.scenario.recorded import NO_TRANSPORT, UNTIMED_TRANSPORT
from ems_core.scenario.settings import Spread
from ems_core.scenario.week import HOURS, WEEK_MINUTES
from ems_core.simulation.kernels.records import REQUEST, Array

Randoms = Callable[[str], np.random.Generator]
_COOL_DOWN = 100  # later calls can still overtake or divert from the last ones counted
_MOST_DRAWN = 20  # for each real failure, however few machines work


@dataclass(frozen=True)
class Stream:
    """Requests in order of time. Those from `start` to `stop` are counted."""

    requests: Array
    start: int
    stop: int


def randoms(seed: int, *key: int | str) -> Randoms:
    def number(part: int | str) -> int:
        return crc32(part.encode()) if isinstance(part, str) else part

    return lambda name: np.random.default_rng([seed, *map(number, (*key, name))])


def warm_up_calls(scenario: Scenario) -> int:
    """Ten times the calls in which an M/M/c queue of this load forgets how it started."""
    busy = float(busy_by_type(scenario).max())
    queue = busy / (1 - np.sqrt(busy)) ** 2
    if not scenario.is_maintenance:
        return int(100 + 10 * (offered_load(scenario) + queue))
    # A repair queue forgets within about one draw for each machine; a jam takes longer to form.
    machines = len(scenario.zones)
    while_down = scenario.settings.demand.calls_per_hour / 60 * down_minutes(scenario)
    queue = 2 * machines if can_jam(scenario) else min(queue, machines)
    return int(100 + 10 * (min(while_down, _MOST_DRAWN * machines) + queue))


def draws_per_call(scenario: Scenario) -> float:
    """In a service network, some of the failures drawn fall on machines that are already down."""
    return 1 / max(working_share(scenario), 1 / _MOST_DRAWN)


def draw_stream(
    scenario: Scenario, random: Randoms, calls: int, warm_up: int, draws: float | None = None
) -> Stream:
    """`draws` replaces the scenario's own `draws_per_call`."""
    calls = round(calls * (draws or draws_per_call(scenario)))
    count = warm_up + calls + (warm_up // 2 if scenario.is_maintenance else 0) + _COOL_DOWN
    calls_drawn = draw_calls(scenario, random, count)
    requests, firsts = requests_for(
        scenario, random, _arrivals(scenario, random, count), *calls_drawn
    )
    return Stream(requests, int(firsts[warm_up]), int(firsts[warm_up + calls]))


def draw_calls(scenario: Scenario, random: Randoms, count: int) -> tuple[Ints, Ints, Ints]:
    """The zone, call type and number of units of so many incidents."""
    kinds = _Picker(call_type_shares(scenario)).pick(random("kinds"), count)
    zones = _zone_picker(scenario).pick(random("zones"), count)
    return zones, kinds, _sizes(scenario, random, zones, kinds)


def requests_for(
    scenario: Scenario, random: Randoms, minutes: Floats, zones: Ints, kinds: Ints, sizes: Ints
) -> tuple[Array, Ints]:
    """The requests of these incidents, and the first of each."""
    incidents = _incidents(scenario, random, minutes, zones, kinds, sizes)
    return _requests(scenario, random, incidents, kinds, sizes)


def recorded_stream(scenario: Scenario, random: Randoms) -> Stream:
    calls = scenario.recorded
    if calls is None:
        raise InputError(
            say("There are no recorded {calls} to replay. Import {a_call} list first.")
        )
    unknown = [name for name in calls.zone_ids if name not in scenario.zone_index]
    if unknown:
        raise InputError(
            say(
                "The {call} list has {calls} {in zones|at machines} that the scenario lacks: "
                "{names}. Restore the {zones}, or import the {call} list again.",
                names=listed(unknown),
            )
        )
    zones = np.array([scenario.zone_index[name] for name in calls.zone_ids])[calls.zones]
    kinds = _recorded_kinds(scenario, calls, random)
    sizes = np.where(calls.units > 0, calls.units, _sizes(scenario, random, zones, kinds))
    # A week is added so that units can take up their posts before the first call.
    incidents = _incidents(scenario, random, calls.minutes + WEEK_MINUTES, zones, kinds, sizes)
    for name in ("on_scene", "handover"):
        np.copyto(incidents[name], getattr(calls, name), where=np.isfinite(getattr(calls, name)))
    drawn = scenario.settings.work.handover.draw(random("handover"), len(calls))
    np.copyto(incidents["handover"], drawn, where=calls.handover == UNTIMED_TRANSPORT)
    if not transports(scenario):
        incidents["handover"] = NO_TRANSPORT
    requests, _ = _requests(scenario, random, incidents, kinds, sizes)
    return Stream(requests, 0, len(requests))


def priorities_of(scenario: Scenario) -> list[int]:
    """The priorities in use, most urgent first. A request holds its place in this list."""
    return sorted({kind.priority for kind in call_types(scenario)})


def _recorded_kinds(scenario: Scenario, calls: RecordedCalls, random: Randoms) -> Ints:
    kinds = call_types(scenario)
    found = _Picker(call_type_shares(scenario)).pick(random("kinds"), len(calls))
    for place, name in enumerate(calls.kind_names if scenario.settings.demand.call_types else ()):
        fits = [type_key(kind.name) == type_key(name) for kind in kinds]
        fits = fits if any(fits) else [str(kind.priority) == name for kind in kinds]
        if not any(fits):
            raise InputError(
                say(
                    'The {call} list has {calls} of type "{name}", but the scenario only has '
                    "{known}. Add that {call} type.",
                    name=name,
                    known=listed([kind.name for kind in kinds]),
                )
            )
        picker, chosen = _Picker(call_type_shares(scenario) * fits), calls.kinds == place
        found[chosen] = picker.pick(random(f"kind {name}"), int(chosen.sum()))
    return found


def _arrivals(scenario: Scenario, random: Randoms, count: int) -> Floats:
    """A Poisson stream that starts at a random call of the week, in the second week."""
    gaps = random("gaps").standard_exponential(count)
    weeks = np.cumsum(gaps / (HOURS * scenario.settings.demand.calls_per_hour))
    weeks += 1 + random("start").random()
    if scenario.settings.demand.by_hour:
        passed = np.r_[0, np.cumsum(demand_factors(scenario))] / HOURS
        whole = np.floor(weeks)
        weeks = whole + np.interp(weeks - whole, passed, np.linspace(0, 1, HOURS + 1))
    return weeks * WEEK_MINUTES


def _incidents(
    scenario: Scenario, random: Randoms, minutes: Floats, zones: Ints, kinds: Ints, sizes: Ints
) -> Array:
    settings, types, count = scenario.settings, call_types(scenario), len(minutes)
    work, delay = settings.work, settings.response.delay

    def by_kind(values: list[Any]) -> Any:
        return values[0] if len(set(values)) == 1 else np.array(values)[kinds]

    def drawn(duration: Duration | None, name: str) -> Any:
        return duration.draw(random(name), count) if duration else 0.0

    incidents = np.empty(count, REQUEST)
    incidents["minute"], incidents["zone"] = minutes, zones
    incidents["priority"] = by_kind([priorities_of(scenario).index(k.priority) for k in types])
    incidents["sirens"] = by_kind([kind.sirens for kind in types])
    target = by_kind([kind.target_minutes or 0.0 for kind in types])
    incidents["zone_target"] = target == 0
    incidents["target"] = np.where(target == 0, scenario.target_minutes[zones], target)
    incidents["delay"] = settings.response.pre_travel_minutes + drawn(delay, "delay")
    incidents["on_scene"] = on_scene_minutes(scenario, random, zones, kinds, sizes)
    share = by_kind(
        [work.transport_share if k.transport_share is None else k.transport_share for k in types]
    )
    incidents["handover"] = NO_TRANSPORT
    if transports(scenario) and np.any(share):
        carried = random("transport").random(count) < share
        incidents["handover"] = np.where(carried, drawn(work.handover, "handover"), NO_TRANSPORT)
    incidents["hospital_luck"] = _luck(settings.travel.spread, random, "hospital luck", count)
    return incidents


def on_scene_minutes(
    scenario: Scenario, random: Randoms, zones: Ints, kinds: Ints, sizes: Ints
) -> Floats:
    """A call type's own time goes before that by size and area, and that before the general."""
    profile, count = profile_of(scenario), len(zones)
    minutes = profile.durations[0].draw(random("scene"), count)
    if len(profile.durations) > 1:
        largest = profile.duration_of.shape[1] - 1
        places = profile.duration_of[profile.areas[zones], np.minimum(sizes, largest)]
        rows = np.flatnonzero(places)
        places, draws = places[rows], random("scene by size")
        for place in np.flatnonzero(np.bincount(places)):
            own = rows[places == place]
            minutes[own] = profile.durations[place].draw(draws, len(own))
    for number, kind in enumerate(call_types(scenario)):
        if kind.on_scene:
            drawn = kind.on_scene.draw(random(f"scene {number}"), count)
            np.copyto(minutes, drawn, where=kinds == number)
    return minutes


def _sizes(scenario: Scenario, random: Randoms, zones: Ints, kinds: Ints) -> Ints:
    sizes = np.array([len(masks) for masks in need_masks(scenario)], dtype=np.int64)[kinds]
    profile = profile_of(scenario)
    if profile.extra_units.shape[1] > 1:
        upper, draws = profile.extra_units.cumsum(axis=1), random("sizes").random(len(kinds))
        rows = np.flatnonzero(draws >= upper[:, 0].min())  # most incidents need no more
        sizes[rows] += (draws[rows, None] >= upper[profile.areas[zones[rows]], :-1]).sum(axis=1)
    return sizes


def _requests(
    scenario: Scenario, random: Randoms, incidents: Array, kinds: Ints, sizes: Ints
) -> tuple[Array, Ints]:
    """One request a unit. Units beyond a call type's needs are of its first need."""
    masks = need_masks(scenario)
    most = int(sizes.max())
    types = np.array([(needs + needs[:1] * most)[:most] for needs in masks])
    firsts = np.cumsum(sizes) - sizes
    if most == 1:
        requests = incidents
        requests["first"], requests["types"] = firsts, types[kinds, 0]
    else:
        requests = incidents.repeat(sizes)
        requests["first"] = firsts.repeat(sizes)
        ranks = np.arange(len(requests)) - requests["first"]
        requests["types"] = types[kinds.repeat(sizes), ranks]
        requests["handover"][ranks > 0] = NO_TRANSPORT
    requests["luck"] = _luck(scenario.settings.travel.spread, random, "luck", len(requests))
    return requests, firsts


def _luck(spread: Spread, random: Randoms, name: str, count: int) -> Floats | float:
    match spread.distribution:
        case "none":
            return 1.0
        case "exponential":
            return random(name).standard_exponential(count)
        case "erlang":
            return random(name).gamma(spread.phases, 1 / spread.phases, count)
        case "lognormal":
            return random(name).lognormal(-(spread.sigma**2) / 2, spread.sigma, count)
        case "log-t":
            return random(name).standard_t(spread.degrees_of_freedom, count)


class _Picker:
    """Draws places in a list of weights by inversion, with a guide table to skip the search."""

    def __init__(self, weights: Floats) -> None:
        self._upper = np.cumsum(weights)
        self._upper /= self._upper[-1]

    @cached_property
    def _guide(self) -> Ints:
        cells = 1 << (32 * len(self._upper)).bit_length()
        return np.searchsorted(self._upper, np.arange(cells) / cells, side="right")

    def pick(self, random: np.random.Generator, count: int) -> Ints:
        if len(self._upper) == 1:
            return np.zeros(count, np.int64)
        draws = random.random(count)
        picks: Ints = self._guide[(draws * len(self._guide)).astype(np.int64)]
        beyond = np.flatnonzero(self._upper[picks] <= draws)
        picks[beyond] = np.searchsorted(self._upper, draws[beyond], side="right")
        return picks


@per_scenario
def _zone_picker(scenario: Scenario) -> _Picker:
    return _Picker(scenario.demand_shares)
