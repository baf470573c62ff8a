"""Call records as the plain arrays that the fits work on, and what follows from them."""

from dataclasses import dataclass, fields, replace
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.scenario.week import DAY_MINUTES


@dataclass(frozen=True, eq=False, kw_only=True)
class Jobs:
    """One entry for each unit sent. Times are minutes after its call's clock started, or NaN."""

    call: Ints
    unit: Ints  # -1 where not recorded
    dispatched: Floats
    en_route: Floats
    arrived: Floats
    left: Floats  # for hospital
    at_hospital: Floats
    available: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Log:
    """One entry for each call, in order of time. Codes are -1 where nothing is recorded."""

    monday: date  # `minutes` count from the start of this day
    minutes: Floats
    zones: Ints  # places in the scenario's zones
    priorities: Ints
    wanted: Flags  # False for calls that the filter leaves out, but that kept its units busy
    jobs: Jobs
    priority_names: tuple[str, ...] = ()
    unit_ids: tuple[str, ...] = ()
    unit_stations: tuple[str, ...] = ()  # as the records name them; "" where they do not
    unit_types: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.minutes)

    def only(self, kept: Flags) -> "Log":
        rows = kept[self.jobs.call]
        jobs = {part.name: getattr(self.jobs, part.name)[rows] for part in fields(Jobs)}
        jobs["call"] = (np.cumsum(kept) - 1)[jobs["call"]]
        names = ("minutes", "zones", "priorities", "wanted")
        return replace(self, jobs=Jobs(**jobs), **{n: getattr(self, n)[kept] for n in names})

    @property
    def is_by_unit(self) -> bool:
        """Whether the records have a row for each unit sent, and so show the calls' sizes."""
        return len(self.jobs.call) > len(self)

    def wanted_priorities(self) -> list[int]:
        """The codes that occur among the calls that pass the filter."""
        codes: list[int] = np.unique(self.priorities[self.wanted & (self.priorities >= 0)]).tolist()
        return codes

    @cached_property
    def days(self) -> Ints:
        return (self.minutes // DAY_MINUTES).astype(np.int64)

    def date_of(self, day: int) -> date:
        return self.monday + timedelta(days=int(day))

    @cached_property
    def first(self) -> Ints:
        """Each call's job that arrived first, or failing any, that was dispatched first."""
        order = np.lexsort((self.jobs.dispatched, self.jobs.arrived, self.jobs.call))
        return order[np.searchsorted(self.jobs.call[order], np.arange(len(self)))]

    @cached_property
    def response(self) -> Floats:
        return self.jobs.arrived[self.first]

    @cached_property
    def sizes(self) -> Ints:
        """The units that reached the scene, and at least 1: those recalled were not needed."""
        came = self.jobs.call[np.isfinite(self.jobs.arrived)]
        return np.maximum(np.bincount(came, minlength=len(self)), 1)

    @cached_property
    def transported(self) -> Flags:
        went = np.isfinite(self.jobs.left) | np.isfinite(self.jobs.at_hospital)
        return np.bincount(self.jobs.call[went], minlength=len(self)) > 0

    @cached_property
    def handover(self) -> Floats:
        return self._mean(self.jobs.available - self.jobs.at_hospital)

    def on_scene(self, hospitals: bool) -> Floats:
        """From the first arrival until the units leave, on average, as simulated ones go together.

        Without `hospitals` to drive to, a transport is part of this time.
        """
        jobs, ends = self.jobs, self.jobs.available
        if hospitals:
            ends = np.where(np.isfinite(jobs.left) | np.isfinite(jobs.at_hospital), jobs.left, ends)
        return self._mean(np.where(ends >= jobs.arrived, ends - self.response[jobs.call], np.nan))

    @cached_property
    def units_busy(self) -> Ints:
        """How many units were at work on earlier calls as each call came in."""
        jobs = self.jobs
        timed = jobs.available > np.fmax(jobs.dispatched, 0)
        began = self.minutes[jobs.call[timed]]
        ends = np.sort(began + jobs.available[timed])
        starts = np.sort(began + np.fmax(jobs.dispatched[timed], 0))
        return np.searchsorted(starts, self.minutes) - np.searchsorted(ends, self.minutes, "right")

    def _mean(self, minutes: Floats) -> Floats:
        known = minutes >= 0
        calls = self.jobs.call[known]
        counts = np.bincount(calls, minlength=len(self))
        sums = np.bincount(calls, minutes[known], len(self))
        return sums / np.where(counts > 0, counts, np.nan)
