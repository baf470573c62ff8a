"""The parameters of the study of workloads."""

from typing import Literal

from ems_core.base.fields import field
from ems_core.scenario import Scenario
from ems_core.studies.shared.fields import unit_type_field
from ems_core.studies.study import Parameters

Method = Literal[
    "recommended",
    "hypercube",
    "larson",
    "erlang",
    "three-phase",
    "dm-s",
    "dm-s-cf",
    "dm-m-cf",
    "closed-form",
]
METHODS = {
    "recommended": "Recommended for this fleet",
    "hypercube": "Every combination of busy units (exact hypercube)",
    "larson": "Quick estimate (Larson's approximation)",
    "erlang": "All units equally busy (Erlang B or C)",
    "three-phase": "Tiny cases only (exact three-phase chain)",
    "dm-s": "Decomposition (DM-S)",
    "dm-s-cf": "Corrected decomposition (DM-S-CF)",
    "dm-m-cf": "Corrected decomposition by station (DM-M-CF)",
    "closed-form": "Each unit by itself (closed form)",
}


class QueueParameters(Parameters):
    method: Method = field(
        "recommended",
        "Method",
        "Recommended: the exact hypercube where it takes seconds, else Larson's approximation.",
        choices=METHODS,
    )
    unit_type: str = unit_type_field()
    order: int = field(
        3,
        "Units that a zone calls on",
        "The closed form's order of districting: how many of its nearest units a zone loads.",
        ge=1,
        le=500,
        when={"method": ["closed-form"]},
    )
    return_is_busy: bool = field(
        False,
        "Busy while driving back",
        "As in the published models. In the simulator a unit can take a call on its way back.",
        advanced=True,
    )

    def refuse_too_large(self, scenario: Scenario) -> None:
        whole = not self.unit_type and not any(unit.shift for unit in scenario.fleet)
        if self.method == "hypercube" and whole:
            from ems_core.queueing.hypercube import require_within_limit

            require_within_limit(len(scenario.fleet))
