"""From the planner's answers to the sites on offer, and from a plan on them to a scenario."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ems_core.base.arrays import Ints
from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError
from ems_core.checks import find_problems
from ems_core.location.candidates import stations_in, zones_to_try
from ems_core.results.proposal import Proposal
from ems_core.scenario import Scenario
from ems_core.scenario.lookup import unknown_type
from ems_core.scenario.needs import type_key
from ems_core.scenario.operation import unit_types
from ems_core.studies.shared.operating import SimulationParameters
from ems_core.studies.shared.plans import effort_of
from ems_core.travel.legs import has_zone_times
from ems_core.tuning.siting.sites import Sites
from ems_core.tuning.siting.trials import Trials, Variant, try_out

_LOAD = "demand.calls_per_hour"  # the field that an overload is reported on


def errors_of(scenario: Scenario, *, overload: bool = True) -> list[str]:
    """Why it cannot be simulated; without `overload`, why it cannot even be modelled."""
    errors = [found for found in find_problems(scenario) if found.severity == "error"]
    return [found.message for found in errors if overload or found.field != _LOAD]


def sites_of(
    scenario: Scenario, unit_type: str = "", where: str = "open", opened: Iterable[str] = ()
) -> Sites:
    """`where` is "open", "listed" or "zones". The stations in `opened` count even if closed."""
    if errors := errors_of(scenario, overload=False):
        raise InputError("\n".join(errors[:8]))
    unit_type, notes = _type_to_place(scenario, unit_type)
    wanted = set(opened)
    stations = [
        s.changed(closed=False) if s.closed and (where != "open" or s.id in wanted) else s
        for s in scenario.stations
    ]
    if where == "zones":
        zones, sampled = zones_to_try(scenario)
        stations += stations_in(scenario, zones)
        notes += _notes_on_zones(scenario, len(zones), sampled)
    same = tuple(stations) == scenario.stations
    wide = scenario if same else scenario.changed(stations=stations)
    return Sites(scenario, wide, unit_type, tuple(notes))


def proposal_of(sites: Sites, plan: Ints, closing: int | None = None) -> Proposal:
    stations = {}
    for at in np.flatnonzero(sites.is_new & (plan > 0)):
        site, is_listed = sites.wide.stations[at], at < len(sites.scenario.stations)
        fields = site.model_dump(exclude={"id"}, exclude_defaults=True)
        stations[site.id] = {"closed": False} if is_listed else fields
    if closing is not None:
        stations[sites.wide.stations[closing].id] = {"closed": True}
    fleet = sites.fleet(plan, closing)
    return Proposal(label="Adopt this plan", name="new plan", stations=stations, fleet=fleet)


def trials_of(
    sites: Sites,
    options: Sequence[tuple[Ints, int | None]],
    parameters: SimulationParameters,
    deadline: Deadline,
) -> Trials:
    """Simulates each option as it would be adopted. It is a plan, and the station it closes."""

    def variant(at: int) -> Variant:
        adopted = proposal_of(sites, *options[at]).applied(sites.scenario)
        return Variant(adopted, errors_of(adopted))

    return try_out(sites, len(options), variant, effort_of(parameters), deadline)


def _type_to_place(scenario: Scenario, asked: str) -> tuple[str, list[str]]:
    counts = Counter(type_key(unit.type) for unit in scenario.fleet)
    names = [name for name in unit_types(scenario) if name]
    if asked and type_key(asked) not in counts:
        raise unknown_type(scenario, asked)
    if len(counts) < 2:
        return "", []
    name = asked or max(names, key=lambda name: counts[type_key(name)])
    return name, [
        f'Only units of type "{name}" were placed. Run again with another unit type for the rest.'
    ]


def _notes_on_zones(scenario: Scenario, tried: int, sampled: bool) -> Iterator[str]:
    if sampled:
        yield (
            f"{tried} of the {len(scenario.zones):,} zones, spread over the region, were "
            "tried as sites. To try a particular plot, add it as a closed station."
        )
    if scenario.matrices and not has_zone_times(scenario):
        yield (
            "Times from a new site are estimated from distance, while today's stations have real "
            "ones. Get real times for a site before you choose it."
        )
