"""From the planner's answers to the plans that a search may choose from."""

import numpy as np

from ems_core.base.errors import InputError
from ems_core.base.words import counted
from ems_core.location.choices import Choices
from ems_core.studies.shared.siting.parameters import Limits
from ems_core.tuning.siting.sites import Sites


def choices_of(sites: Sites, limits: Limits, model: str = "", one_a_site: bool = False) -> Choices:
    """Raises `InputError` if no plan fits. The model "lscp" finds its own number of units."""
    today, fixed, named = sites.today, sites.named(limits.fixed), sites.named(limits.candidates)
    volunteer = np.array([station.volunteer for station in sites.wide.stations])
    # A volunteer crew lives where it serves, so it is neither moved nor joined by others.
    staying = volunteer & ~named & ~volunteer[: len(sites.scenario.stations)].all()
    in_zone = np.arange(len(today)) >= len(sites.scenario.stations)
    offered = (named | in_zone | (not named.any())) & ~staying
    ceiling = 1 if one_a_site else limits.most_per_site or int(today.sum())
    least = np.minimum(np.where(fixed, np.maximum(today, 1), today * staying), ceiling)
    if (full := np.flatnonzero(least > sites.room)).size:
        raise InputError(
            f'"{sites.label(full[0])}" is to keep its units, but has room for '
            f"{sites.room[full[0]]}. Raise its capacity, or do not fix it."
        )
    most = np.maximum(np.minimum(sites.room * offered, ceiling), least)
    choices = Choices(int(today.sum()), least, most, today, limits.max_changes)
    if model != "lscp":
        _require_a_plan(choices, one_a_site)
    return choices


def _require_a_plan(choices: Choices, one_a_site: bool) -> None:
    units, least, most, today = choices.units, choices.least, choices.most, choices.today
    if least.sum() > units:
        raise InputError(
            f"The fixed stations need {counted(int(least.sum()), 'unit')}, but there are {units}. "
            "Fix fewer stations, or use more units."
        )
    if most.sum() < units:
        why = " This model puts one unit at a site." if one_a_site else ""
        raise InputError(
            f"The candidate sites hold {counted(int(most.sum()), 'unit')}, but there are {units}."
            f"{why} Allow more sites, or use fewer units (--units N)."
        )
    forced = int(max(np.maximum(today - most, 0).sum(), np.maximum(least - today, 0).sum()))
    if choices.max_changes is not None and forced > choices.max_changes:
        raise InputError(
            f"The fixed and candidate sites make {counted(forced, 'unit')} change station, but "
            f"only {choices.max_changes} may. Allow more changes or more sites."
        )
