"""What the hypercube models share: the order of dispatch, the queue, and the measures.

Each model finds who is sent when calls that find no unit are lost. While nobody waits, a
system with a queue behaves just so, and the queue is added here.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.errors import InputError
from ems_core.queueing.system import Evaluation, System

_FULL = 0.999


class Flow(NamedTuple):
    """Where the calls go. Stations are the staffed ones."""

    at_once: Floats  # stations x zones: shares of a zone's calls
    waiting: Floats  # by zone: the share that waits
    pace: Floats  # by station: jobs a minute with all its units at work
    strain: float  # calls over the jobs that the whole fleet can do


class Dispatching:
    """A plan's staffed stations; the available unit that arrives first is sent."""

    def __init__(self, system: System, plan: Ints) -> None:
        self.system, self.plan = system, plan
        self.staffed = np.flatnonzero(plan)
        self.units = plan[self.staffed]
        response = system.response[self.staffed]
        self.order = response.argsort(axis=0, kind="stable")  # ranks x zones: stations
        self.reaches = np.isfinite(response)
        self.response = np.where(self.reaches, response, 0)
        self.minutes = np.where(self.reaches, system.busy_minutes[self.staffed], 0)
        self._reach = self.reaches.astype(float)
        self._places = self.order * len(system.rates) + np.arange(len(system.rates))
        self._ranks = np.empty_like(self._places)
        self._ranks.put(self._places, np.arange(self._places.size))

    def by_station(self, by_rank: Floats) -> Floats:
        """Ranks x zones as stations x zones, without the stations that have no route."""
        shares: Floats = by_rank.take(self._ranks) * self._reach
        return shares

    def first_minutes(self) -> Floats:
        """By station: a first guess at the length of a job."""
        nearest = self.minutes.take(self._places[0])
        mean = _weighed(nearest, self.system.shares)
        return np.full(len(self.units), max(float(mean), 1e-9))

    def flow(self, sent: Floats, job_minutes: Floats, all_busy: float) -> Flow:
        """`sent` and `all_busy` hold for the system without a queue."""
        pace = self.units / job_minutes
        reached = self.reaches.any(axis=0)
        strain = float(self.system.rates[reached].sum() / pace.sum())
        strain = min(strain, self.system.most_strain)
        if not self.system.queued:
            return Flow(sent, np.zeros(sent.shape[1]), pace, strain)
        capped = min(strain, _FULL)
        at_once = sent / (1 + all_busy * capped / (1 - capped))
        return Flow(at_once, np.maximum(1 - at_once.sum(axis=0), 0) * reached, pace, strain)

    def job_minutes(self, flow: Flow, before: Floats) -> Floats:
        """By station: the mean length of the jobs that it gets."""
        shares = flow.at_once + self._from_queue(flow) if self.system.queued else flow.at_once
        calls = _weighed(shares, self.system.rates)
        minutes = _weighed(shares * self.minutes, self.system.rates)
        return np.where(calls > 1e-14, np.maximum(minutes / (calls + 1e-300), 1e-9), before)

    def evaluation(self, flow: Flow) -> Evaluation:
        system = self.system
        if system.queued and flow.strain >= _FULL:
            raise InputError(
                "The fleet cannot carry the load: counting the drives from farther stations, the "
                "queue would grow without end. Add units, or let mutual aid take the overflow."
            )
        later = self._from_queue(flow)
        shares, chances = flow.at_once + later, system.chances[self.staffed]
        total = shares.sum(axis=0)
        minutes = (shares * self.response).sum(axis=0)
        covered = (flow.at_once * chances).sum(axis=0)
        if system.queued:  # a wait is exponential, with the fleet's spare pace as its rate
            drain = np.maximum(self._pace_by_zone(flow) * (1 - flow.strain), 1e-12)
            slack = np.maximum(system.targets - self.response, 0)
            minutes += flow.waiting / drain
            covered -= (later * chances * np.expm1(-drain * slack)).sum(axis=0)
        busy = _weighed(shares * self.minutes, system.rates) / self.units
        return Evaluation(
            stations=np.repeat(self.staffed, self.units),
            busy=np.repeat(busy, self.units),
            response=np.where(total > 0, minutes / (total + 1e-300), np.inf),
            lost=np.clip(1 - total, 0, 1).round(14),
            covered=np.clip(covered, 0, 1),
        )

    def _pace_by_zone(self, flow: Flow) -> Floats:
        return _weighed(self._reach.T, flow.pace)

    def _from_queue(self, flow: Flow) -> Floats:
        """The first unit to finish takes a waiting call."""
        part = flow.waiting / (self._pace_by_zone(flow) + 1e-300)
        shares: Floats = self._reach * flow.pace[:, None] * part
        return shares


def by_islands(system: System, plan: Ints, solve: Callable[[Dispatching], Flow]) -> Evaluation:
    """Parts of the region with no route between them are separate systems."""
    plan = np.asarray(plan, dtype=np.int64)
    stations, zones = np.repeat(np.arange(len(plan)), plan), len(system.rates)
    busy, covered = np.zeros(len(stations)), np.zeros(zones)
    response, lost = np.full(zones, np.inf), np.ones(zones)
    reaches = np.isfinite(system.response) & (plan > 0)[:, None]
    left = reaches.any(axis=1)
    while left.any():
        sites, area = _island(reaches, int(left.argmax()))
        left &= ~sites
        own = system if area.all() else replace(system, rates=system.rates * area)
        if not own.rates.any():  # without calls its units are always there
            response[area], lost[area] = system.response[sites][:, area].min(axis=0), 0
            covered[area] = system.chances[sites][:, area].max(axis=0)
            continue
        dispatching = Dispatching(own, plan * sites)
        part = dispatching.evaluation(solve(dispatching))
        busy[sites[stations]] = part.busy
        response[area], lost[area] = part.response[area], part.lost[area]
        covered[area] = part.covered[area]
    return Evaluation(stations, busy, response, lost, covered)


def _island(reaches: Flags, station: int) -> tuple[Flags, Flags]:
    area = reaches[station]
    while True:
        sites = (reaches & area).any(axis=1)
        wider = reaches[sites].any(axis=0)
        if (wider == area).all():
            return sites, area
        area = wider


def _weighed(values: Floats, weights: Floats) -> Floats:
    """`values @ weights`, without waking BLAS threads."""
    sums: Floats = np.einsum("...j,j->...", values, weights)
    return sums
