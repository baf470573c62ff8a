"""The settings of the `compare` study: which plans, in which scenarios."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Self

from pydantic import Field, InstanceOf, model_validator

from ems_core.base.fields import Model, describe, field
from ems_core.base.words import counted
from ems_core.results.result import Result
from ems_core.scenario import ComplianceTable, Scenario
from ems_core.scenario.limits import LIMITS
from ems_core.studies.shared.operating import PolicyParameters

TODAY = "Today's plan"
_WAITING = {
    "table": "Table",
    "mcrp": "Most-covered table",
    "mexcrp": "Back-up table",
    "dmexclp": "Live best coverage",
    "dmexclp-tuned": "Live tuned limits",
    "unpreparedness": "Live best prepared",
    "move-up": "Move-up model",
    "kolesar-walker": "Move-ups by least cost",
    "current-practice": "One move-up a major incident",
    "learned": "Learned policy",
}
_SENDING = {
    "coverage": "send the least missed",
    "expected-coverage": "send the least missed with back-up",
    "wait-unknown": "wait if likely sooner",
    "wait-known": "wait if surely sooner",
}


class Variant(Model):
    """Another scenario. Only its name and fingerprint are kept with a result."""

    name: str
    fingerprint: str
    scenario: Annotated[InstanceOf[Scenario] | None, Field(exclude=True)] = None

    @model_validator(mode="before")
    @classmethod
    def _from_scenario(cls, given: Any) -> Any:
        if isinstance(given, Scenario):
            return {"name": given.name, "fingerprint": given.fingerprint, "scenario": given}
        return given


class ComparedPlan(PolicyParameters):
    name: str = field("", "Name", "What the results call it.", blank="from its settings")
    table: tuple[ComplianceTable, ...] = field(
        (),
        "Compliance table",
        "One for each unit type and period, if they differ.",
        kind="table",
        blank="none",
        when={"relocation": [None, "table"]},
    )
    scenario: Variant | None = field(
        None,
        "Scenario",
        "Run this plan in another scenario, such as one with a new station.",
        kind="scenario",
        blank="the current one",
    )
    units: int | None = field(
        None,
        "Fleet size",
        "Units are added where they add most coverage, or removed where they add least.",
        blank="unchanged",
        ge=1,
        le=LIMITS["units"],
    )

    @classmethod
    def of_result(cls, result: Result) -> Self:
        """A result's compliance tables, worked by that result's own rule."""
        given = result.provenance.parameters | result.data.get("rule", {})
        shared = {k: v for k, v in given.items() if k in PolicyParameters.model_fields}
        return cls.parse(shared | {"relocation": None, "table": [s.table for s in result.sheets]})

    @property
    def is_today(self) -> bool:
        return not self._departures()

    @property
    def label(self) -> str:
        words = ", ".join(self._departures()) or TODAY
        return self.name.strip() or words[0].upper() + words[1:]

    def _departures(self) -> list[str]:
        implied = "table" if self.table else "learned" if self.policy else ""
        waiting = _WAITING.get(self.relocation or implied, "")
        parts = [
            self.scenario.name if self.scenario else "",
            counted(self.units, "unit") if self.units else "",
            waiting.lower(),
            "freed units only" if waiting and self.compliance == "freed-only" else "",
            _SENDING.get(self.dispatch, ""),
            "nearest waiting first" * (self.waiting_order == "nearest"),
            "diverting" * self.divert,
        ]
        return [part for part in parts if part]

    def changed_settings(self) -> list[str]:
        """The numbers that were set, which `label` leaves out."""
        return [
            f"{item.label.lower()} {100 * value:g}%"
            if item.unit == "share"
            else f"{item.label.lower()} {value:g} {item.unit}".strip()
            for item in describe(PolicyParameters)
            if item.type in (int, float) and (value := getattr(self, item.name)) != item.default
        ]


def with_variants(parameters: Mapping[str, Any], scenarios: Iterable[Scenario]) -> dict[str, Any]:
    """A result's recorded parameters, with each variant as it now is among `scenarios`.

    One that was edited is found by its name, and one that was renamed by its fingerprint.
    """
    known = list(scenarios)

    def found(variant: Mapping[str, str]) -> Any:
        named = [one for one in known if one.name == variant["name"]]
        same = [one for one in named or known if one.fingerprint == variant["fingerprint"]]
        return next(iter(same or named), variant)

    plans = [
        plan | {"scenario": found(plan["scenario"])} if plan.get("scenario") else plan
        for plan in parameters.get("plans", ())
    ]
    return dict(parameters) | ({"plans": plans} if plans else {})
