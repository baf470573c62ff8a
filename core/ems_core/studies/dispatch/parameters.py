"""The parameters of the study of which units to send."""

from typing import Literal

from ems_core.base.errors import InputError
from ems_core.base.fields import field
from ems_core.scenario import Scenario
from ems_core.studies.study import Parameters

Policy = Literal["recommended", "closest", "optimal", "osi", "osia"]
POLICIES = {
    "recommended": "Recommended for this fleet",
    "closest": "Closest first",
    "optimal": "The best possible (exact)",
    "osi": "One step better than closest first (OSI)",
    "osia": "Quick look ahead, for any fleet (OSIA)",
}
_OWN, _GRID = {"region": ["scenario"]}, {"region": ["grid"]}


def too_many(policy: str, units: int, stations: int) -> InputError:
    return InputError(
        f'{units} units at {stations} stations are too many for "{policy}", which holds every '
        "combination of busy units. Use OSIA (--policy osia)."
    )


class DispatchParameters(Parameters):
    policy: Policy = field(
        "recommended",
        "Plan",
        "Recommended: the best possible where that takes seconds, else the quick look ahead.",
        choices=POLICIES,
    )
    sent: int | None = field(
        None,
        "Units sent to an incident",
        "1 or 2; the first to arrive counts. Blank: as most of the scenario's incidents need.",
        blank="as in the scenario",
        ge=1,
        le=2,
    )
    correlation: float = field(
        1.0,
        "Correlation on shared roads",
        "With two units. 1: a hold-up on a road they share delays both alike. 0: each by itself.",
        ge=0,
        le=1,
    )
    outside_minutes: float | None = field(
        None,
        "Outside help arrives after",
        "When own units run out. Blank: the scenario's mutual aid, or else always late.",
        unit="min",
        blank="as in the scenario",
        when=_OWN,
        gt=0,
    )
    fall_backs: int = field(
        2,
        "Fall-backs on a card",
        "More keep more of the plan's gain, but make more cards.",
        when=_OWN,
        ge=0,
        le=8,
    )
    longest_delay: float = field(
        3.0,
        "A card may delay a call by",
        "No card passes over a station for one that is more than this much further away.",
        unit="min",
        when=_OWN,
        ge=0,
    )
    calls: int = field(
        50_000,
        "Calls to simulate",
        "For the check in the simulator. 0 leaves it out.",
        advanced=True,
        when=_OWN,
        ge=0,
        le=100_000_000,
    )
    areas: int = field(
        300,
        "Most areas",
        "More zones than this are merged.",
        advanced=True,
        when=_OWN,
        ge=1,
        le=5000,
    )
    region: Literal["scenario", "grid"] = field(
        "scenario",
        "Region",
        "A generated grid city, drawn from the seed, repeats the published experiments.",
        advanced=True,
        choices={"scenario": "This scenario", "grid": "A random grid (Usanov)"},
    )
    grid_side: int = field(6, "Grid: nodes a side (d)", advanced=True, when=_GRID, ge=2, le=20)
    grid_units: int = field(6, "Grid: units (I)", advanced=True, when=_GRID, ge=1, le=30)
    grid_load: float = field(
        0.1,
        "Grid: load (rho)",
        "Incidents per unit in the time of one job.",
        advanced=True,
        when=_GRID,
        ge=0.001,
        le=10,
    )
    grid_target: float = field(
        0.6,
        "Grid: target (gamma)",
        "As a multiple of the longest route.",
        advanced=True,
        when=_GRID,
        ge=0,
        le=10,
    )

    def refuse_too_large(self, scenario: Scenario) -> None:
        fleet = scenario.fleet
        plain = len({unit.type for unit in fleet}) == 1 and not any(unit.shift for unit in fleet)
        if self.policy in ("optimal", "osi") and self.region != "grid" and plain:
            from ems_core.dispatch.exact.optimum import MOST_STATES

            stations = len({unit.station for unit in fleet})
            if 2**stations > MOST_STATES:
                raise too_many(self.policy, len(fleet), stations)
