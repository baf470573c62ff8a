"""The parameters of the study of shared routes."""

from typing import Literal

from ems_core.fields import field
from ems_core.studies.study import Parameters

FAMILIES = {
    "gamma": "Gamma, with the scenario's spread",
    "hypoexponential": "Hypoexponential (wide spread)",
    "exponential": "Exponential (wider)",
    "hyperexponential": "Hyperexponential (widest)",
}


class SharedRoutesParameters(Parameters):
    zone: str = field("", "Incident in zone", "Blank: the busiest zone.", kind="zone")
    family: Literal["gamma", "exponential", "hypoexponential", "hyperexponential"] = field(
        "gamma",
        "Driving times",
        "All have the scenario's times as their means. The wider ones are stress tests.",
        choices=FAMILIES,
    )
    unit_type: str = field("", "Unit type", "Blank: the most numerous type.")
    candidates: int = field(
        4, "Stations considered", "Those that reach the zone soonest.", ge=2, le=8
    )
