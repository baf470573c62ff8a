"""The settings of the `sweep` study."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ems_core.base.fields import Model, field
from ems_core.base.vocabulary import say
from ems_core.scenario.limits import LIMITS
from ems_core.simulation.policies.registry import RELOCATIONS, audiences, labels
from ems_core.simulation.policies.relocation.learned import LEARNED
from ems_core.simulation.policies.relocation.table import TABLE
from ems_core.studies.shared.operating import CallsParameters, Operating, PolicyParameters

_QUICK_BUSY = 0.12  # tables that move units at every call do best with a low busy chance
# A learned policy is for one size of team, and move-ups have settings that this study lacks.
_RELOCATIONS = {
    name: policy
    for name, policy in RELOCATIONS.items()
    if policy is not LEARNED and not policy.moves_up
}
if TYPE_CHECKING:
    _RelocationName = str
else:
    _RelocationName = Literal[tuple(_RELOCATIONS)]


def _as_in_a_policy(name: str) -> Any:
    return PolicyParameters.model_fields[name]


class _Question(Model):
    on_time: float = field(
        0.9,
        "{Calls} to reach on time",
        "The goal: the share of all {calls} reached within their target.",
        unit="share",
        gt=0,
        lt=1,
    )
    demand_factors: tuple[Annotated[float, Field(gt=0, le=100)], ...] = field(
        (1.0, 1.2),
        "{Demand}, as multiples of today's",
        "1.2 means 20% more {calls}. The first gives the headline answer.",
        min_length=1,
        max_length=12,
    )
    smallest_fleet: int | None = field(
        None, "Smallest {fleet}", unit="{units}", blank="automatic", ge=1, le=LIMITS["units"]
    )
    largest_fleet: int | None = field(
        None, "Largest {fleet}", unit="{units}", blank="automatic", ge=1, le=LIMITS["units"]
    )
    relocation: _RelocationName = field(
        "return-to-base",
        "Where {units} wait",
        "A table is made anew for each {fleet} size. The papers' names rp1 to rp5 work too.",
        choices=labels(_RELOCATIONS) | {TABLE.name: "By a quick table for each size"},
        choices_only_for=audiences(_RELOCATIONS),
    )
    unit_type: str = field(
        "",
        "{Add and remove only this type|Type to add or remove}",
        "{Such as engine or ALS. |}Sizes still count the whole {fleet}.",
        advanced=True,
        kind="unit type",
        blank="all types, in today's proportions",
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if (self.smallest_fleet or 0) > (self.largest_fleet or LIMITS["units"]):
            raise ValueError(say("The smallest {fleet} is larger than the largest. Swap them."))
        return self


class SweepParameters(CallsParameters, Operating, _Question):
    longest_return: float | None = _as_in_a_policy("longest_return")
    least_gain: float | None = _as_in_a_policy("least_gain")
    threshold: float = _as_in_a_policy("threshold")
    most_units: int = _as_in_a_policy("most_units")
    penalty: Literal["mean-time", "late", "compromise", "logistic"] = _as_in_a_policy("penalty")

    @property
    def quick_table_busy(self) -> float | None:
        """None stands for the fleet's own, which suits units that are never moved up."""
        if self.busy_fraction is not None or self.compliance == "freed-only":
            return self.busy_fraction
        return _QUICK_BUSY

    @property
    def policy(self) -> PolicyParameters:
        return PolicyParameters.parse({k: v for k, v in self if k in PolicyParameters.model_fields})
