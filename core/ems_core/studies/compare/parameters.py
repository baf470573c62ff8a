"""The settings of `compare`."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from ems_core.base.fields import Model, field
from ems_core.scenario import Scenario
from ems_core.studies.shared.comparison.plans import ComparedPlan
from ems_core.studies.shared.operating import CallsParameters

MOST_PLANS = 12


class _Question(Model):
    plans: tuple[ComparedPlan, ...] = field(
        (),
        "Plans",
        "With none, the usual policies are compared.",
        kind="plans",
        blank="the usual policies",
        max_length=MOST_PLANS,
    )
    today: bool = field(
        True, "Compare with today's plan", "Otherwise the first plan is the baseline."
    )
    measure: Literal["late", "mean-time", "p90", "compromise", "logistic"] = field(
        "late",
        "Judge by",
        "What picks the winner. Every measure is reported.",
        choices={
            "late": "{Calls} reached late",
            "mean-time": "Mean response",
            "p90": "90% reached within",
            "compromise": "Smooth lateness (Usanov)",
            "logistic": "Smooth lateness (Rahou)",
        },
    )
    thresholds: tuple[Annotated[float, Field(gt=0)], ...] = field(
        (),
        "Other targets",
        "Also give the share of {calls} reached later than each of these.",
        unit="min",
        advanced=True,
        max_length=20,
    )

    @field_validator("plans", mode="before")
    @classmethod
    def _by_name(cls, given: Any) -> Any:
        """Plans may also come as `{name: settings}`."""
        if isinstance(given, Mapping):
            return [{**dict(plan), "name": name} for name, plan in given.items()]
        return given


class CompareParameters(CallsParameters, _Question):
    pass


def usual_plans(scenario: Scenario) -> tuple[ComparedPlan, ...]:
    plans = (
        ComparedPlan(relocation="mexcrp", compliance="freed-only"),
        ComparedPlan(relocation="mexcrp"),
        ComparedPlan(relocation="mcrp"),
        ComparedPlan(relocation="dmexclp"),
    )
    if scenario.is_maintenance:
        return plans
    return (*plans, ComparedPlan(relocation="unpreparedness"))
