"""The parameters of the study of how many units to send."""

from typing import Literal

from ems_core.base.fields import field
from ems_core.studies.shared.fields import unit_type_field
from ems_core.studies.study import Parameters

_OWN = "the scenario's"


class HowManyParameters(Parameters):
    model: Literal["count", "station"] = field(
        "count",
        "Decide by",
        "Per station also chooses which units go, for up to about 14 units.",
        choices={"count": "The number of units available", "station": "What each station has"},
    )
    unit_cost: float = field(
        0.01,
        "Cost per unit sent",
        "In late arrivals: at 0.01, sending 100 more units must save one. 0: sending is free.",
        ge=0,
        le=1,
    )
    distribution: Literal["scenario", "exponential", "uniform", "log-t"] = field(
        "scenario",
        "Driving times",
        "A second unit helps only because driving times vary.",
        choices={
            "scenario": "As in the scenario (log-t if they are fixed there)",
            "exponential": "Exponential",
            "uniform": "Uniform, from 0 to twice the given time",
            "log-t": "Log-t (Appelman)",
        },
    )
    unit_type: str = unit_type_field()
    target_minutes: float | None = field(
        None, "Response target", "For every zone and call type.", unit="min", blank=_OWN, gt=0
    )
    fleet_size: int | None = field(
        None,
        "Fleet size",
        "Spread over the stations in today's proportions.",
        unit="units",
        advanced=True,
        blank=_OWN,
        ge=1,
        le=500,
    )
    calls_per_hour: float | None = field(
        None, "Calls per hour", advanced=True, blank=_OWN, gt=0, le=100_000
    )
    busy_minutes: float | None = field(
        None, "Assumed busy time", unit="min", advanced=True, blank=_OWN, gt=0, le=100_000
    )
    return_chance: float | None = field(
        None,
        "Back by the next incident",
        "The chance for each busy unit. It replaces the calls per hour and their length.",
        unit="share",
        advanced=True,
        blank="from the calls",
        ge=0.001,
        le=1,
    )
    response_minutes: float | None = field(
        None,
        "Same response time for all",
        "Replaces the map and all delays, as in the thesis. The mean, or for log-t the median.",
        unit="min",
        advanced=True,
        blank="from the map",
        ge=0.01,
        le=100_000,
    )
    scale: float | None = field(
        None,
        "Scale (log-t)",
        "Spread of the logarithm, for every drive.",
        advanced=True,
        blank=_OWN,
        gt=0,
        le=10,
        when={"distribution": ["scenario", "log-t"]},
    )
    degrees_of_freedom: float | None = field(
        None,
        "Degrees of freedom (log-t)",
        advanced=True,
        blank=_OWN,
        ge=1,
        when={"distribution": ["scenario", "log-t"]},
    )
    discount: float = field(
        0.999,
        "Weight of the next incident",
        "Against this one. Near 1, later incidents count as much.",
        unit="share",
        advanced=True,
        ge=0,
        le=0.9999,
    )
    may_send_none: bool = field(
        False,
        "May send no unit",
        "As in the thesis: an incident may go unanswered to keep units for later.",
        advanced=True,
    )
    miss_next: bool = field(
        False,
        "A unit sent always misses the next incident",
        "As in section 4.3 of the thesis. By count only. It overstates the workload.",
        advanced=True,
        when={"model": ["count"]},
    )
