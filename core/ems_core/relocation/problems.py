"""From a scenario to the tables it needs: one for each unit type, and perhaps each period."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import bdtr

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.vocabulary import say
from ems_core.queueing.erlang import available_chances
from ems_core.queueing.load import load_by_type
from ems_core.queueing.repair import busy_chances, first_free_chances, network_queue
from ems_core.relocation.rules import Rules
from ems_core.relocation.tables import Region
from ems_core.scenario import ComplianceTable, Scenario
from ems_core.scenario.lookup import places_fitting
from ems_core.scenario.operation import (
    call_types,
    demand_factors,
    need_masks,
    on_duty,
    periods_of,
    traffic_factors,
    type_of_units,
    unit_types,
)
from ems_core.scenario.week import HOURS
from ems_core.travel.legs import legs_of, station_minutes
from ems_core.travel.reach import (
    mean_delay_minutes,
    own_turnout_minutes,
    posted_turnout_minutes,
    staying_units,
)


@dataclass(frozen=True)
class Wishes:
    """What the planner asks of every table. Stations go by id or name."""

    max_changes: int = 0
    pinned: tuple[str, ...] = ()
    barred: tuple[str, ...] = ()
    longest_move: float | None = None
    move_volunteers: bool = False
    by_period: bool = False
    busy_minutes: float | None = None  # in a service network; by default a first guess


@dataclass(frozen=True)
class Problem:
    """One table to make."""

    kind: int
    unit_type: str
    period: str
    share: float  # of all the work
    region: Region
    rules: Rules
    queue_chances: Floats  # of 0, 1, ... units being available, by the scenario's own queue
    queue_busy: float

    def assuming(self, busy: float | None) -> tuple[float, Floats]:
        """The busy chance and level weights: the queue's, or binomial for a given chance."""
        if busy is None:
            return self.queue_busy, self.queue_chances
        levels = self.rules.levels
        return busy, np.diff(bdtr(np.arange(levels + 1), levels, 1 - busy), prepend=0.0)

    def table(self, scenario: Scenario, counts: Ints) -> ComplianceTable:
        return ComplianceTable(
            stations=tuple(station.id for station in scenario.stations),
            counts=counts.tolist(),
            unit_type=self.unit_type,
            period=self.period,
        )


def _stations(scenario: Scenario, names: Sequence[str], purpose: str) -> tuple[int, ...]:
    """A name that several share means the last of them, as scripts for release 0.1.0 expect."""
    noun = say("{station}")
    return tuple(places_fitting(scenario.stations, name, noun, purpose)[-1] for name in names)


def shared_name_warnings(scenario: Scenario, names: Sequence[str]) -> list[str]:
    fitting = {name: places_fitting(scenario.stations, name, say("{station}")) for name in names}
    return [
        say(
            'Warning: {count} {stations} are called "{name}", and the last of them (id {id}) was '
            "taken. Give the id to choose another.",
            count=len(found),
            name=name,
            id=scenario.stations[found[-1]].id,
        )
        for name, found in fitting.items()
        if len(found) > 1
    ]


def problems_of(scenario: Scenario, wishes: Wishes) -> list[Problem]:
    stays, kinds = staying_units(scenario, wishes.move_volunteers), type_of_units(scenario)
    if stays.all():
        raise InputError(
            "Every unit is based at a volunteer station and stays home, so there is nothing to "
            'post. Choose "Move volunteer units too" (--move-volunteers).'
        )
    pinned = _stations(scenario, wishes.pinned, "always staff")
    room = _room_by_type(scenario, stays)
    room[:, list(_stations(scenario, wishes.barred, "never post at"))] = 0
    names, period_of_hour = periods_of(scenario) if wishes.by_period else (("",), np.zeros(HOURS))
    by_size = np.argsort(-np.bincount(kinds[~stays], minlength=len(room)), kind="stable")
    return [
        _problem(
            scenario, wishes, kind, name, hours, room[kind], pinned if kind == by_size[0] else ()
        )
        for kind in by_size.tolist()
        for name, hours in ((name, period_of_hour == at) for at, name in enumerate(names))
        if on_duty(scenario)[hours][:, (kinds == kind) & ~stays].any()
    ]


def _problem(
    scenario: Scenario,
    wishes: Wishes,
    kind: int,
    period: str,
    hours: Flags,
    room: Ints,
    pinned: tuple[int, ...],
) -> Problem:
    own = type_of_units(scenario) == kind
    stays = staying_units(scenario, wishes.move_volunteers)
    posted = on_duty(scenario)[hours][:, own & ~stays].sum(axis=1)
    calls = demand_factors(scenario)[hours] + 1e-12
    at_home = staying_at(scenario, own & stays, hours)
    region = region_of(scenario, kind, hours, at_home)
    near = None
    if wishes.longest_move is not None:
        drives = legs_of(scenario, "stations", "stations").minutes * _traffic(scenario, hours)
        near = (
            np.maximum(drives, drives.T) / scenario.settings.travel.no_siren_speed
            <= wishes.longest_move
        )
    rules = Rules(int(posted.max()), room, wishes.max_changes, pinned, near)
    _require_room(scenario, rules)
    load = load_by_type(scenario)
    if scenario.is_maintenance:
        machines, _, each = network_queue(scenario, wishes.busy_minutes)
        load = machines * each * load / max(load.sum(), 1e-300)
    loads = load[kind] * calls * _posted_share(region, scenario.homes[own & ~stays])
    chances = _queue_chances(scenario, posted, loads, calls)
    free = chances @ np.arange(len(chances)) / max(np.average(posted, weights=calls), 1e-9)
    share = (load[kind] + 1e-12) / (load + 1e-12).sum() * calls.sum() / HOURS
    name = unit_types(scenario)[kind] if len(load) > 1 else ""
    busy = float(np.clip(1 - free, 0, 0.95))
    if scenario.is_maintenance and not len(at_home) and np.ptp(posted) == 0:
        region = replace(region, own_queue=(busy, first_free_chances(chances[::-1])))
    return Problem(kind, name, period, share, region, rules, chances, busy)


def targets_for_type(scenario: Scenario, kind: int) -> Floats:
    """By zone: the target of the most urgent calls that this type of unit answers."""
    pairs = zip(call_types(scenario), need_masks(scenario), strict=True)
    answered = [call for call, masks in pairs if any(mask >> kind & 1 for mask in masks)]
    first = min(answered or call_types(scenario), key=lambda call: (call.priority, -call.share))
    own = first.target_minutes
    return scenario.target_minutes if own is None else np.full(len(scenario.zones), own)


def _traffic(scenario: Scenario, hours: Flags) -> float:
    """The mean factor on driving times that the calls in those hours of the week meet."""
    calls = demand_factors(scenario)[hours] + 1e-12
    return float(np.average(traffic_factors(scenario)[hours], weights=calls))


def staying_at(scenario: Scenario, staying: Flags, hours: Flags) -> Ints:
    """The homes of the `staying` units that are on duty for at least half of those hours."""
    homes: Ints = scenario.homes[staying & (on_duty(scenario)[hours].mean(axis=0) >= 0.5)]
    return homes


def region_of(scenario: Scenario, kind: int, hours: Flags, at_home: Ints) -> Region:
    """For units of type `kind` in those hours, beside volunteers at the stations `at_home`."""
    minutes = mean_delay_minutes(scenario) + _traffic(scenario, hours) * station_minutes(scenario)
    return Region(
        minutes + posted_turnout_minutes(scenario)[:, None],
        targets_for_type(scenario, kind),
        scenario.demand_shares,
        minutes[at_home] + own_turnout_minutes(scenario)[at_home, None],
    )


def _posted_share(region: Region, homes: Ints) -> float:
    """The share of calls where a unit that can be posted is first due, rather than a volunteer."""
    volunteers = region.minutes_at_home.min(axis=0, initial=np.inf)
    return float(region.shares @ (region.minutes[np.unique(homes)].min(axis=0) <= volunteers))


def _queue_chances(scenario: Scenario, posted: Ints, loads: Floats, calls: Floats) -> Floats:
    """Erlang's distribution, or the machine-repair queue's, by hour as the calls meet it."""
    queued = scenario.settings.response.when_all_busy == "queue"
    chances = np.zeros(posted.max() + 1)
    machines = network_queue(scenario, 0.0)[0]
    for units, load, weight in zip(posted, loads, calls / calls.sum(), strict=True):
        if scenario.is_maintenance:
            chances[: units + 1] += weight * busy_chances(machines, units, load / machines)[::-1]
        else:
            chances[: units + 1] += weight * available_chances(units, load, queued=queued)
    return chances


def _room_by_type(scenario: Scenario, stays: Flags) -> Ints:
    """Each type keeps today's places, and the spare ones are dealt out, so none overflows."""
    kinds = type_of_units(scenario)
    room = np.zeros((len(unit_types(scenario)), len(scenario.stations)), np.int64)
    np.add.at(room, (kinds[~stays], scenario.homes[~stays]), 1)
    at_home = np.bincount(scenario.homes[stays], minlength=room.shape[1])
    order = [k for k in np.argsort(-room.sum(axis=1), kind="stable") if room[k].any()]
    spare = scenario.capacities - at_home - room.sum(axis=0)
    if len(order) == 1:
        room[order[0]] += spare
        return np.maximum(room, 0)
    for rank, kind in enumerate(order):
        room[kind] += (np.maximum(spare, 0) + len(order) - 1 - rank) // len(order)
    return room


def _require_room(scenario: Scenario, rules: Rules) -> None:
    if len(rules.pinned) > rules.levels:
        raise InputError(
            say(
                "{pinned} posts must always be staffed, but only {posted:units} can be posted. "
                "Name fewer.",
                pinned=len(rules.pinned),
                posted=rules.levels,
            )
        )
    for station in np.flatnonzero(rules.least[-1] > rules.capacities):
        raise InputError(
            f'"{scenario.stations[station].label}" must always be staffed, but it is barred, '
            "closed or full. Take it off one list, or raise its capacity."
        )
    if rules.capacities.sum() < rules.levels:
        raise InputError(
            say(
                "The {stations} that may be used hold {room:units}, but {posted} must be "
                "posted. Bar fewer {stations}, or raise a capacity.",
                room=int(rules.capacities.sum()),
                posted=rules.levels,
            )
        )
