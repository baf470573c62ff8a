"""The settings of `parts`."""

from typing import Literal

from ems_core.base.fields import field
from ems_core.studies.shared.parts.parameters import PartsScope


class PartsParameters(PartsScope):
    policy: Literal["cf", "oc", "ocr", "ocp", "ocpr"] = field(
        "ocpr",
        "The plan may",
        "All five are costed; the orders are written for this one.",
        choices={
            "ocpr": "Replace early and move parts (OCPR)",
            "ocp": "Replace early, but not move parts (OCP)",
            "ocr": "Move parts, but not replace early (OCR)",
            "oc": "Only choose the warehouse (OC)",
            "cf": "Only use the closest warehouse (CF)",
        },
    )
    gap: bool = field(
        True,
        "Set the tuned rule beside the optimum",
        "Where the optimum is known, also tune the rule and cost it exactly.",
        advanced=True,
        when={"method": ["auto", "exact"]},
    )
