"""The settings of the `sweep` study."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ems_core.base.fields import Model, field
from ems_core.base.vocabulary import say
from ems_core.scenario.limits import LIMITS
from ems_core.studies.shared.operating import CallsParameters, Operating, PolicyParameters

_QUICK_BUSY = 0.12  # tables that move units at every call do best with a low busy chance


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
    relocation: Literal[
        "return-to-base", "table", "mcrp", "mexcrp", "dmexclp", "dmexclp-tuned", "unpreparedness"
    ] = field(
        "return-to-base",
        "Where {units} wait",
        "A table is made anew for each {fleet} size. The papers' names rp1 to rp5 work too.",
        choices={
            "return-to-base": "At their home {station} (RP1)",
            "table": "By a quick table for each size",
            "mcrp": "By a most-covered table (RP2)",
            "mexcrp": "By a back-up table (RP3)",
            "dmexclp": "Live: best coverage (RP4)",
            "dmexclp-tuned": "Live: tuned limits (RP5)",
            "unpreparedness": "Live: best prepared (Rahou)",
        },
        choices_only_for={"unpreparedness": "emergency"},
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
