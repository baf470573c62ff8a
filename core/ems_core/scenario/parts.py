"""The spare-part settings of a service network. Costs are in any one currency."""

from typing import Any

from pydantic import field_validator

from ems_core.base.fields import Model, field

MOST_LEVELS = 12


def _cost(default: float, label: str, help: str) -> Any:
    return field(default, label, help, ge=0, le=1e12)


class Parts(Model):
    failure_share: float = field(
        1.0,
        "Failures that need the part",
        "With the failure rates, this sets how long a part lasts in each machine.",
        unit="share",
        ge=1e-6,
        le=1,
    )
    restock_days: float = field(
        7.0,
        "Time to restock",
        "On average, from using a warehouse's part until a new one is on the shelf.",
        unit="days",
        ge=1e-6,
        le=10_000,
    )
    levels: int = field(
        3,
        "Condition levels",
        "How many stages of wear can be told apart, counting as new. 1: failures give no warning.",
        ge=1,
        le=MOST_LEVELS,
    )
    sudden_failures: tuple[float, ...] = field(
        (0.1,),
        "Chance of sudden failure",
        "From 0 to 1: a level ends in a failure instead of the next level. "
        "One number for each level from as new; the last given goes for the rest.",
        advanced=True,
        max_length=MOST_LEVELS,
    )
    level_lengths: tuple[float, ...] = field(
        (),
        "Length of each level",
        "From as new; the last given goes for the rest. Only proportions count. Blank: all alike.",
        advanced=True,
        max_length=MOST_LEVELS,
    )
    down_hours: float | None = field(
        None,
        "A failed machine is down for",
        "On average. It does not wear meanwhile.",
        unit="hours",
        advanced=True,
        blank="drive plus repair",
        ge=1e-6,
        le=100_000,
    )
    repair_cost: float = _cost(
        2000.0, "Cost of a repair", "Replacing a failed part with one from a warehouse."
    )
    early_cost: float = _cost(
        600.0, "Cost of replacing early", "Replacing a worn part with one from a warehouse."
    )
    restock_cost: float = _cost(
        500.0, "Cost of restocking", "Paid on top for every part that a warehouse uses."
    )
    central_cost: float = _cost(
        8000.0,
        "Cost of a central delivery",
        "The whole job with a part rushed from central stock, which is always in time.",
    )
    move_cost: float = _cost(150.0, "Cost of moving a part", "From one warehouse to another.")
    late_cost: float = _cost(
        2000.0, "Penalty for a late part", "When it reaches a failed machine after the target."
    )
    late_hour_cost: float = _cost(500.0, "Penalty per hour late", "On top of the fixed penalty.")
    horizon_days: float = field(
        3650.0,
        "Discount horizon",
        "A cost this far ahead counts for 37%. 3,650 days is interest of 10% a year.",
        unit="days",
        advanced=True,
        ge=1e-6,
        le=36_500,
    )

    @field_validator("sudden_failures")
    @classmethod
    def _chances(cls, chances: tuple[float, ...]) -> tuple[float, ...]:
        if not all(0 <= chance < 1 for chance in chances):
            raise ValueError("give chances from 0 to below 1, such as 0.1 for 10%.")
        return chances

    @field_validator("level_lengths")
    @classmethod
    def _lengths(cls, lengths: tuple[float, ...]) -> tuple[float, ...]:
        if lengths and not 0 < max(lengths) <= 1000 * min(lengths):
            raise ValueError("give numbers above 0, none more than 1,000 times another.")
        return lengths
