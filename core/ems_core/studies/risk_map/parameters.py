"""The settings of `risk-map`."""

from ems_core.base.fields import field
from ems_core.studies.shared.major.parameters import Strategies


class RiskMapParameters(Strategies):
    incidents: int = field(
        25,
        "Major incidents in each zone",
        "More give a less grainy map.",
        ge=1,
        le=100_000,
    )
