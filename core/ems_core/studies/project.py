"""A project: scenarios with all their data, and the results kept for them."""

from collections.abc import Mapping
from dataclasses import dataclass

from ems_core.scenario import Scenario
from ems_core.studies.result import Result


@dataclass(frozen=True)
class KeptResult:
    scenario_key: str
    result: Result


@dataclass(frozen=True)
class Project:
    """Scenarios go by a key that stays the same when they are edited or renamed."""

    scenarios: Mapping[str, Scenario]
    current: str
    results: tuple[KeptResult, ...] = ()

    @classmethod
    def of(cls, scenario: Scenario, *results: Result) -> "Project":
        return cls({"1": scenario}, "1", tuple(KeptResult("1", result) for result in results))

    @classmethod
    def adopting(cls, scenario: Scenario, result: Result, *variants: Scenario) -> "Project":
        """As `of`; if the result proposes a change, the changed variant is the current one."""
        proposed = [proposal.applied(scenario) for proposal in result.proposals[:1]]
        scenarios = {str(key): one for key, one in enumerate([scenario, *proposed, *variants], 1)}
        return cls(scenarios, "2" if proposed else "1", (KeptResult("1", result),))

    @property
    def scenario(self) -> Scenario:
        return self.scenarios[self.current]

    def is_out_of_date(self, kept: KeptResult) -> bool:
        scenario = self.scenarios.get(kept.scenario_key)
        source = kept.result.provenance
        if scenario is None or scenario.fingerprint != source.fingerprint:
            return True
        present = {one.fingerprint for one in self.scenarios.values()}
        names = {one.name for one in self.scenarios.values()}
        return any(name in names and made not in present for name, made in source.variants.items())
