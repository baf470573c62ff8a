"""The settings of `locate`."""

from math import comb
from typing import Any

from pydantic import field_validator

from ems_core.base.fields import Model, field
from ems_core.location.settings import SearchSettings
from ems_core.scenario import Scenario
from ems_core.studies.shared.operating import SimulationParameters
from ems_core.studies.shared.siting.parameters import Goal, Limits, ModelName, goal_field

CLASSIC = {
    "lscp": "Fewest sites to cover all (LSCP)",
    "mclp": "Cover the most calls (MCLP)",
    "mexclp": "Cover with back-up (MEXCLP)",
    "p-median": "Shortest mean drive (p-median)",
    "p-center": "Shortest worst drive (p-center)",
}
_LOADS = {"": ", all units loaded", "-p": ", near units loaded", "-po": ", near units only"}
_QUEUEING = {
    "p1": "Shortest mean response",
    "p2": "Shortest mean, with enough calls covered",
    "p3": "Shortest mean, with zones reliably covered",
    "p4": "Shortest response in the slowest zone",
    "p5": "Most calls on time",
    "p6": "Least excess over the average zone",
    "p7": "Least excess over target",
    "p8": "Most even share of lost calls",
    "p9": "Shortest mean, with limited excess over target",
    **{f"mesd{form}": f"Most calls answered{load}" for form, load in _LOADS.items()},
    **{f"mecd{form}": f"Most calls on time{load}" for form, load in _LOADS.items()},
    **{f"mmrt{form}": f"Shortest mean response{load}" for form, load in _LOADS.items()},
    "p4-po": f"Slowest zone{_LOADS['-p']}",
    "p7-po": f"Least excess over target{_LOADS['-p']}",
}


class _Aim(Model):
    goal: Goal = goal_field(when={"model": ["recommended"]})
    model: ModelName = field(
        "recommended",
        "Model",
        "The recommended search solves several models, and improves the best plan by simulation.",
        advanced=True,
        choices={"recommended": "Recommended", **CLASSIC}
        | {name: f"{words} ({name.upper()})" for name, words in _QUEUEING.items()},
    )
    busy_fraction: float | None = field(
        None,
        "Assumed busy fraction",
        "The chance that a unit is busy, as MEXCLP takes it.",
        unit="share",
        advanced=True,
        blank="by simulation",
        when={"model": ["recommended", "mexclp"]},
        ge=0,
        lt=1,
    )

    @field_validator("model", mode="before")
    @classmethod
    def _plain_name(cls, name: Any) -> Any:
        if not isinstance(name, str):
            return name
        return name.strip().casefold().replace("_", "-").replace("centre", "center")


class LocateParameters(SimulationParameters, SearchSettings, Limits, _Aim):
    def refuse_too_large(self, scenario: Scenario) -> None:
        fleet, stations = scenario.fleet, scenario.stations
        tries_all = self.search == "enumerate" and self.model not in (*CLASSIC, "recommended")
        free = self.max_changes is None and not self.fixed and not self.candidates
        alike = len({unit.type for unit in fleet}) == 1 and not any(s.volunteer for s in stations)
        if tries_all and free and alike:
            from ems_core.location.enumeration import require_few_plans

            # These are only the plans with one unit at a site.
            require_few_plans(comb(int((scenario.capacities > 0).sum()), len(fleet)))
