"""The settings of the `parts` and `parts-sweep` studies. Costs and wear are the scenario's."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from ems_core.base.fields import field
from ems_core.studies.shared.fields import workers_field
from ems_core.studies.study import Parameters

POLICY_WORDS = {
    "cf": "Closest warehouse (CF)",
    "oc": "Best warehouse (OC)",
    "ocr": "With moves (OCR)",
    "ocp": "With early replacement (OCP)",
    "ocpr": "With both (OCPR)",
}

Costs = tuple[Annotated[float, Field(ge=0, le=1e12)], ...]


def runs_field(default: int) -> Any:
    return field(
        default,
        "Simulation runs",
        "A tuned rule is measured on this many fresh runs, and tuned on more as they rise.",
        advanced=True,
        when={"method": ["auto", "rule"]},
        ge=2,
        le=100_000,
    )


class PartsScope(Parameters):
    only_machines: tuple[str, ...] = field(
        (),
        "Only these machines",
        "About five can be solved exactly. Blank: all that are closest to the warehouses.",
        kind="zones",
    )
    only_warehouses: tuple[str, ...] = field(
        (),
        "Only these warehouses",
        "Blank: all, or those closest to the chosen machines.",
        kind="hospitals",
    )
    stock: tuple[Annotated[int, Field(ge=0, le=1000)], ...] = field(
        (),
        "Parts in each warehouse",
        "One number for each, in their order. Blank: today's stock.",
        blank="today's",
    )
    method: Literal["auto", "exact", "rule"] = field(
        "auto",
        "Method",
        choices={
            "auto": "Exact if the network is small",
            "exact": "Exact optimum (MDP)",
            "rule": "A rule tuned by simulation",
        },
    )
    runs: int = runs_field(100)
    workers: int | None = workers_field(256)

    @field_validator(
        "only_machines", "only_warehouses", "stock", "vary", mode="before", check_fields=False
    )
    @classmethod
    def _one_will_do(cls, given: Any) -> Any:
        return (given,) if isinstance(given, str | int) else given
