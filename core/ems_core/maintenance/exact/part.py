"""The part of a scenario that the exact model takes, and its rounding to time steps."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.words import counted
from ems_core.maintenance.exact.model import Network
from ems_core.maintenance.exact.optimum import APPROXIMATION, MOST_TRANSITIONS
from ems_core.queueing.incidents import mean_repair
from ems_core.queueing.repair import rank_chances
from ems_core.scenario import TOLERANCE_MINUTES, Place, Scenario
from ems_core.scenario.lookup import places_named
from ems_core.travel.layout import layout_of
from ems_core.travel.legs import distances_km, estimated_minutes, has_zone_times, legs_of
from ems_core.travel.reach import mean_delay_minutes, response_minutes

USUAL = (4, 2, 2)  # machines, bases and engineers, as in section 4.6.4 of the thesis
MOST = (8, 6, 4)
PAPER_DELAY_COST = 0.001
_QUICK_TRANSITIONS = 1_000_000
_STEPS_IN_TARGET = (24, 20, 16, 12, 10, 8, 6, 5, 4, 3)
_FAILURES_AHEAD = 1000


@dataclass(frozen=True)
class Part:
    """Some machines, bases and engineers in true minutes. Places: machines first, then bases."""

    scenario: Scenario
    machines: Ints  # positions in the scenario
    bases: Ints
    engineers: int
    rate_factor: float  # on the scenario's failure rates

    @cached_property
    def places(self) -> list[Place]:
        zones, stations = self.scenario.zones, self.scenario.stations
        return [*(zones[at] for at in self.machines), *(stations[at] for at in self.bases)]

    @cached_property
    def minutes(self) -> Floats:
        """Places x places. A drive to a machine includes the pre-travel time and turnout."""
        scenario, machines, bases = self.scenario, self.machines, self.bases
        points = layout_of(scenario).zones[machines]
        between = estimated_minutes(scenario, distances_km(points, points))
        if has_zone_times(scenario):
            between = legs_of(scenario, "zones", "zones").minutes[np.ix_(machines, machines)]
        out = response_minutes(scenario, posted=True)[np.ix_(bases, machines)]
        back = legs_of(scenario, "zones", "stations").minutes[np.ix_(machines, bases)]
        across = legs_of(scenario, "stations", "stations").minutes[np.ix_(bases, bases)]
        pace = 1 / scenario.settings.travel.no_siren_speed
        between = between + mean_delay_minutes(scenario)
        minutes = np.block([[between, pace * back], [out, pace * across]])
        for start, end in np.argwhere(~np.isfinite(minutes)):
            raise InputError(
                f'There is no way from "{self.places[start].label}" to '
                f'"{self.places[end].label}". Choose machines and bases that are all connected.'
            )
        return minutes

    @property
    def targets(self) -> Floats:
        return self.scenario.target_minutes[self.machines]

    @property
    def rates(self) -> Floats:
        """Failures a minute, of each machine while it works."""
        total = self.rate_factor * self.scenario.settings.demand.calls_per_hour / 60
        return total * self.scenario.demand_shares[self.machines]

    @property
    def room(self) -> Ints:
        return np.minimum(self.scenario.capacities[self.bases], self.engineers)

    @property
    def repair_minutes(self) -> float:
        return mean_repair(self.scenario)

    @cached_property
    def covers(self) -> Flags:
        """Places x machines: reached in time."""
        return self.minutes[:, : len(self.machines)] <= self.targets + TOLERANCE_MINUTES

    @cached_property
    def queue(self) -> tuple[int, int, float]:
        """For `queueing.repair`. A failure takes the drive from the nearest base and a repair."""
        count = len(self.machines)
        busy = self.minutes[count:, :count].min(axis=0) + self.repair_minutes
        return count, self.engineers, float((self.rates * busy).mean())

    @property
    def is_whole(self) -> bool:
        whole = (*map(len, _usable(self.scenario)), len(self.scenario.fleet))
        return (len(self.machines), len(self.bases), self.engineers) == whole

    @cached_property
    def homes(self) -> Ints:
        """As places: the scenario's own if it is taken whole, else the best by (4.29)."""
        count, own = len(self.machines), self.scenario.homes
        if self.is_whole and np.isin(own, self.bases).all():
            return np.sort(count + np.searchsorted(self.bases, own))
        answered = np.r_[0, np.cumsum(rank_chances(*self.queue))]

        def worth(homes: Ints) -> tuple[float, float]:
            covered = answered[self.covers[homes].sum(axis=0)] @ self.rates / self.rates.sum()
            return round(covered, 12), -self.minutes[homes, :count].min(axis=0) @ self.rates

        every = combinations_with_replacement(range(len(self.bases)), self.engineers)
        fitting = (
            h for h in every if (np.bincount(h, minlength=len(self.room)) <= self.room).all()
        )
        return np.asarray(max((count + np.array(homes) for homes in fitting), key=worth))

    def in_steps(
        self, step: float, delay_cost: float | None = None, discount: float | None = None
    ) -> Network:
        """Rounded to the nearest step, except that a drive that is too long stays too long."""
        count = len(self.machines)
        drives, limits = (
            np.floor(np.minimum(minutes / step, 1e9) + 0.5).astype(np.int64)
            for minutes in (self.minutes, self.targets)
        )
        out = drives[:, :count]
        out[:] = np.where(self.covers, np.minimum(out, limits), np.maximum(out, limits + 1))
        fails = -np.expm1(-step * self.rates)
        return Network(
            drives=drives,
            limits=limits,
            fails=fails,
            repaired=float(-np.expm1(-step / max(self.repair_minutes, 1e-9))),
            room=self.room,
            homes=self.homes,
            # Any less, and it can pay to leave a machine broken, as it then fails no more.
            delay_cost=delay_cost or max(PAPER_DELAY_COST, 2 * float(fails.max())),
            discount=discount or 1 - float(np.clip(fails.sum(), 1e-7, 1)) / _FAILURES_AHEAD,
        )

    def automatic_step(self) -> float:
        """The finest part of the shortest target that solves in a few seconds, or else at all."""
        steps = [float(self.targets.min()) / parts for parts in _STEPS_IN_TARGET]
        return next((s for s in steps if self.in_steps(s).size <= _QUICK_TRANSITIONS), steps[-1])

    def require_solvable(self, step: float) -> None:
        size = self.in_steps(step).size
        if size <= MOST_TRANSITIONS:
            return
        coarser = self.automatic_step()
        fits = self.in_steps(coarser).size <= MOST_TRANSITIONS
        remedy = f"a time step of {coarser:.3g} min or more" if fits else "places closer together"
        amount = f"up to {size:,.0f}" if size < 1e15 else "far too many"
        raise InputError(
            f"With {_sizes(len(self.machines), len(self.bases), self.engineers)} and steps of "
            f"{step:.3g} min, the exact model would have {amount} transitions; its limit is "
            f"{MOST_TRANSITIONS:,}. Choose fewer machines or engineers, or {remedy}. "
            f"{APPROXIMATION}"
        )


def part_of(
    scenario: Scenario,
    machines: Sequence[str] = (),
    bases: Sequence[str] = (),
    engineers: int | None = None,
    keep_workload: bool = True,
) -> Part:
    """What is not named is chosen: all of a network that is small enough, else a busy corner."""
    failing, open_bases = _usable(scenario)
    zones, stations = (
        _find(scenario.zones, machines, "machine"),
        _find(scenario.stations, bases, "base"),
    )
    for zone in np.setdiff1d(zones, failing):
        raise InputError(f'The machine "{scenario.zones[zone].label}" never fails. Leave it out.')
    for station in np.setdiff1d(stations, open_bases):
        name = scenario.stations[station].label
        raise InputError(f'The base "{name}" is closed or has no room. Leave it out.')
    sizes = (len(failing), len(open_bases), len(scenario.fleet))
    if not machines and not bases and engineers is None and np.less_equal(sizes, MOST).all():
        whole = Part(scenario, failing, open_bases, sizes[2], 1.0)
        with suppress(InputError):  # some of its places are not connected
            if whole.in_steps(whole.automatic_step()).size <= MOST_TRANSITIONS:
                return whole
    reached = np.isfinite(response_minutes(scenario)[np.ix_(open_bases, failing)]).any(axis=0)
    failing = failing[reached] if reached.any() else failing
    if not bases:
        stations = _central_bases(
            scenario, zones if machines else failing, open_bases, not machines
        )
    if not machines:
        zones = _machines_near(scenario, stations, failing)
    room = int(scenario.capacities[stations].sum())
    engineers = engineers or min(USUAL[2], sizes[2], room)
    if np.greater((len(zones), len(stations), engineers), MOST).any():
        raise InputError(
            f"The exact model takes at most {_sizes(*MOST)}, but was given "
            f"{_sizes(len(zones), len(stations), engineers)}. {APPROXIMATION}"
        )
    if engineers > room:
        raise InputError(
            f"These bases hold {counted(room, 'engineer')}, not {engineers}. Choose fewer "
            "engineers, or more bases."
        )
    factor = engineers / sizes[2] / float(scenario.demand_shares[zones].sum())
    scaled = keep_workload and len(zones) < sizes[0]
    return Part(scenario, zones, stations, engineers, factor if scaled else 1.0)


def _sizes(machines: int, bases: int, engineers: int) -> str:
    places = f"{counted(machines, 'machine')}, {counted(bases, 'base')}"
    return f"{places} and {counted(engineers, 'engineer')}"


def _usable(scenario: Scenario) -> tuple[Ints, Ints]:
    return np.flatnonzero(scenario.demand_shares), np.flatnonzero(scenario.capacities)


def _find(places: Sequence[Place], names: Sequence[str], noun: str) -> Ints:
    return np.unique(places_named(places, names, noun)).astype(np.int64)


def _central_bases(scenario: Scenario, zones: Ints, bases: Ints, neighbour: bool) -> Ints:
    """The base nearest to most failures, with its neighbour or with the best complement."""
    minutes = np.minimum(response_minutes(scenario, posted=True)[np.ix_(bases, zones)], 1e9)
    shares = scenario.demand_shares[zones]
    first = int(np.bincount(minutes.argmin(axis=0), shares).argmax())
    if neighbour:
        keys = [legs_of(scenario, "stations", "stations").minutes[bases[first], bases]]
    else:
        keys = [minutes @ shares, np.minimum(minutes, minutes[first]) @ shares]
    others = [at for at in np.lexsort(keys) if at != first]
    return np.sort(bases[[first, *others[: USUAL[1] - 1]]])


def _machines_near(scenario: Scenario, bases: Ints, zones: Ints) -> Ints:
    """Of the machines that each base is first to reach in time: one that the other bases are too
    far from, if there is one, so that it matters who goes; then those that fail most.
    """
    every = response_minutes(scenario, posted=True)[:, zones]
    least = every[scenario.capacities > 0].min(axis=0)
    in_time = every <= scenario.target_minutes[zones] + TOLERANCE_MINUTES
    chosen: list[int] = []
    for turn in range(min(USUAL[0], len(zones))):
        base = bases[turn % len(bases)]
        own = (every[base] <= least) & in_time[base]
        alone = own & (in_time[bases].sum(axis=0) == 1) & (turn < len(bases))
        order = np.lexsort([np.where(own, -scenario.demand_shares[zones], every[base]), ~alone])
        chosen.append(next(at for at in order if at not in chosen))
    return np.sort(zones[chosen])
