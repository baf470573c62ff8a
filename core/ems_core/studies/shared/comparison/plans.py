"""The settings of the `compare` study: which plans, in which scenarios."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Self

from pydantic import Field, InstanceOf, model_validator

from ems_core.base.fields import Model, describe, field
from ems_core.base.vocabulary import say, spoken
from ems_core.results.result import Result
from ems_core.scenario import ComplianceTable, Scenario
from ems_core.scenario.limits import LIMITS
from ems_core.simulation.policies.registry import DISPATCHES, RELOCATIONS, used_with
from ems_core.simulation.policies.relocation.home import RETURN_TO_BASE
from ems_core.simulation.policies.relocation.learned import LEARNED
from ems_core.simulation.policies.relocation.table import TABLE
from ems_core.studies.shared.operating import PolicyParameters

TODAY = "Today's plan"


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
        "One for each {unit} type and period, if they differ.",
        kind="table",
        blank="none",
        when=used_with("table"),
    )
    scenario: Variant | None = field(
        None,
        "Scenario",
        "Run this plan in another scenario, such as one with a new {station}.",
        kind="scenario",
        blank="the current one",
    )
    units: int | None = field(
        None,
        "{Fleet} size",
        "{Units} are added where they add most coverage, or removed where they add least.",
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

    def label_with_table(self, name: str) -> str:
        """What `label` says of its settings, with the table called by this name."""
        parts = self._departures(name)
        words = ", ".join(parts) or TODAY
        return words if parts[:1] == [name] else words[0].upper() + words[1:]

    def _departures(self, table_name: str = "") -> list[str]:
        implied = TABLE if self.table else LEARNED if self.policy else RETURN_TO_BASE
        relocation = RELOCATIONS[self.relocation or implied.name]
        parts = [self.scenario.name] if self.scenario else []
        if self.units:
            parts.append(say("{count:units}", count=self.units))
        parts.append(table_name if table_name and relocation is TABLE else say(relocation.brief))
        if relocation.brief and self.compliance == "freed-only":
            parts.append(say("freed {units} only"))
        parts.append(say(DISPATCHES[self.dispatch].brief))
        if self.waiting_order == "nearest":
            parts.append("nearest waiting first")
        if self.divert:
            parts.append("diverting")
        return [part for part in parts if part]

    def changed_settings(self) -> list[str]:
        """The numbers that were set, which `label` leaves out."""
        return [
            f"{item.label.lower()} {100 * value:g}%"
            if item.unit == "share"
            else f"{item.label.lower()} {value:g} {item.unit}".strip()
            for item in describe(PolicyParameters, spoken())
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
