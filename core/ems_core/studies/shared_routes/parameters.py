"""The parameters of the study of shared routes."""

from typing import Literal

from ems_core.base.fields import field
from ems_core.studies.study import Parameters

FAMILIES = {
    "gamma": "The scenario's spread (gamma)",
    "hypoexponential": "A wide spread (hypoexponential)",
    "exponential": "A wider spread (exponential)",
    "hyperexponential": "The widest spread (hyperexponential)",
}


class SharedRoutesParameters(Parameters):
    zone: str = field("", "Zone of the incident", kind="zone", blank="the busiest zone")
    family: Literal["gamma", "exponential", "hypoexponential", "hyperexponential"] = field(
        "gamma",
        "Driving times",
        "All have the scenario's times as their means. The wider ones are stress tests.",
        choices=FAMILIES,
    )
    unit_type: str = field(
        "", "Unit type", "Both units are of it.", kind="unit type", blank="the most common"
    )
    candidates: int = field(
        4, "Stations considered", "Those that reach the zone soonest.", ge=2, le=8
    )
