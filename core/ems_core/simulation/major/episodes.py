"""Major incidents one at a time, each with the calls that come while it lasts."""

from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.queueing.incidents import profile_of
from ems_core.scenario import Scenario, per_scenario
from ems_core.scenario.operation import demand_factors, need_masks
from ems_core.scenario.week import HOURS, WEEK_MINUTES
from ems_core.simulation.calls import Randoms, Stream, draw_calls, on_scene_minutes, requests_for
from ems_core.simulation.major.chances import major_chances
from ems_core.travel.reach import response_minutes


class Episodes(NamedTuple):
    stream: Stream
    calls: Ints  # the first request of each call that comes during an episode's major incident
    sites: Ints  # for each of those, the zone of that major incident


@per_scenario
def nearest_minutes(scenario: Scenario) -> Floats:
    minutes: Floats = response_minutes(scenario)[scenario.homes].min(axis=0)
    return minutes


def draw_episodes(scenario: Scenario, random: Randoms, sites: Ints, major_units: int) -> Episodes:
    """A major incident in each of `sites`, so far apart that each finds every unit at home."""
    count, factors = len(sites), demand_factors(scenario)
    kinds, sizes = _major_incidents(scenario, random, sites, major_units)
    on_scene = on_scene_minutes(scenario, lambda name: random(f"major {name}"), sites, kinds, sizes)
    lasts = nearest_minutes(scenario)[sites] + on_scene
    weeks = np.cumsum(np.ceil(lasts / WEEK_MINUTES) + 2)  # its own, to start in, and to settle
    hours = random("hours").choice(HOURS, count, p=factors / HOURS) + random("at").random(count)
    starts = np.r_[1, 1 + weeks[:-1]] * WEEK_MINUTES + 60 * hours
    # Calls come at the busiest hour's rate, and are thinned to that of their own.
    peak = scenario.settings.demand.calls_per_hour / 60 * factors.max()
    owners = np.arange(count).repeat(random("counts").poisson(peak * lasts))
    minutes = starts[owners] + lasts[owners] * random("minutes").random(len(owners))
    rates = factors[(minutes // 60).astype(int) % HOURS]
    kept = random("thinning").random(len(owners)) * factors.max() < rates
    owners, minutes = owners[kept], np.r_[starts, minutes[kept]]
    order = np.argsort(minutes, kind="stable")
    drawn = zip((sites, kinds, sizes), draw_calls(scenario, random, len(owners)), strict=True)
    incidents = (np.r_[majors, others][order] for majors, others in drawn)
    requests, firsts = requests_for(scenario, random, minutes[order], *incidents)
    firsts = firsts[np.argsort(order)]
    by_first = np.full(len(requests), np.nan)
    by_first[firsts[:count]] = on_scene
    own = by_first[requests["first"]]
    np.copyto(requests["on_scene"], own, where=np.isfinite(own))
    return Episodes(Stream(requests, 0, len(requests)), firsts[count:], sites[owners])


def _major_incidents(
    scenario: Scenario, random: Randoms, sites: Ints, major_units: int
) -> tuple[Ints, Ints]:
    """Call types and sizes as in each site's area, or the region's if it has no major one."""
    profile, chances = profile_of(scenario), major_chances(scenario, major_units)
    flat = chances.reshape(len(chances), -1)
    flat = np.where(flat.any(axis=1, keepdims=True), flat, profile.area_shares(scenario) @ flat)
    upper = flat.cumsum(axis=1)[profile.areas[sites]]
    draws = random("major sizes").random(len(sites)) * upper[:, -1]
    kinds, extra = np.divmod((draws[:, None] >= upper[:, :-1]).sum(axis=1), chances.shape[2])
    return kinds, np.array([len(masks) for masks in need_masks(scenario)])[kinds] + extra
