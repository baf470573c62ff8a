"""The settings of `parts-sweep`."""

from typing import Annotated, Literal

from pydantic import Field

from ems_core.base.fields import field
from ems_core.scenario.parts import MOST_LEVELS
from ems_core.studies.shared.parts.parameters import Costs, PartsScope, runs_field


class PartsSweepParameters(PartsScope):
    runs: int = runs_field(30)
    vary: tuple[Literal["load", "levels", "costs"], ...] = field(
        ("load", "levels", "costs"),
        "Vary",
        choices={
            "load": "Time to restock (load)",
            "levels": "Condition levels",
            "costs": "Costs of replacing early and moving",
        },
        min_length=1,
    )
    loads: tuple[Annotated[float, Field(ge=0.001, le=100)], ...] = field(
        (0.3, 0.5, 0.7, 1.0),
        "Loads",
        "Failures in one restocking time, for each part in stock.",
        advanced=True,
        min_length=1,
        max_length=20,
    )
    levels: tuple[Annotated[int, Field(ge=1, le=MOST_LEVELS)], ...] = field(
        (1, 2, 3, 4), "Condition levels", advanced=True, min_length=1, max_length=MOST_LEVELS
    )
    early_costs: Costs = field(
        (), "Costs of replacing early", advanced=True, blank="automatic", max_length=12
    )
    move_costs: Costs = field(
        (), "Costs of moving a part", advanced=True, blank="automatic", max_length=12
    )
