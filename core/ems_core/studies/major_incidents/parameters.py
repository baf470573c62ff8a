"""The settings of `major-incidents`."""

from typing import Annotated

from pydantic import Field

from ems_core.base.fields import field
from ems_core.studies.shared.fields import penalty_shape_field
from ems_core.studies.shared.major.parameters import Strategies


class MajorIncidentsParameters(Strategies):
    years: float = field(
        50.0, "Years to simulate", "More years give narrower intervals.", gt=0, le=10_000
    )
    thresholds: tuple[Annotated[float, Field(gt=0)], ...] = field(
        (5.0, 6.0, 8.0, 10.0),
        "Other targets",
        "The share of calls reached later is given for each, beside the scenario's own targets.",
        unit="min",
        advanced=True,
        max_length=12,
    )
    willingness_range: tuple[Annotated[float, Field(ge=0, le=1)], ...] = field(
        (0.01, 0.92, 0.95, 0.98, 0.999),
        "Willingness values to try",
        "Shows what further move-ups would gain, on a quarter of the years. Blank: skip this.",
        advanced=True,
        max_length=12,
    )
    penalty_shape: tuple[float, ...] = penalty_shape_field()
