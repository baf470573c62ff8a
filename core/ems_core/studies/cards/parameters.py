"""The settings of the move-up cards."""

from typing import Self

from pydantic import model_validator

from ems_core.base.fields import Model, field
from ems_core.relocation.move_up.settings import MoveUpSettings
from ems_core.studies.study import Parameters


class _Sizes(Model):
    smallest_size: int = field(3, "Smallest incident", unit="units", ge=1, le=50)
    largest_size: int = field(8, "Largest incident", unit="units", ge=1, le=50)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.smallest_size > self.largest_size:
            raise ValueError("The smallest incident is larger than the largest. Swap them.")
        return self


class CardsParameters(Parameters, MoveUpSettings, _Sizes):
    unit_type: str = field(
        "",
        "Unit type",
        "Each type gets its own cards.",
        advanced=True,
        kind="unit type",
        blank="every type",
    )
