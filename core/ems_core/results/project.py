"""A project: scenarios with all their data, and the results kept for them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ems_core.base.errors import InputError
from ems_core.results.result import Result
from ems_core.scenario import Scenario


@dataclass(frozen=True)
class KeptResult:
    scenario_key: str
    result: Result
    # Its scenario and variants as they were. They share their bulk with the edited ones.
    sources: tuple[Scenario, ...] = field(default=(), compare=False)

    @classmethod
    def among(cls, key: str, result: Result, scenarios: Iterable[Scenario]) -> "KeptResult":
        """Holding on to those of `scenarios` that it was made from."""
        used = {result.provenance.fingerprint, *result.provenance.variants.values()}
        found = {one.fingerprint: one for one in scenarios if one.fingerprint in used}
        return cls(key, result, tuple(found.values()))


@dataclass(frozen=True)
class Project:
    """Scenarios go by a key that stays the same when they are edited or renamed."""

    scenarios: Mapping[str, Scenario]
    current: str
    results: tuple[KeptResult, ...] = ()

    @classmethod
    def of(cls, scenario: Scenario, *results: Result) -> "Project":
        kept = tuple(KeptResult.among("1", result, [scenario]) for result in results)
        return cls({"1": scenario}, "1", kept)

    @classmethod
    def adopting(cls, scenario: Scenario, result: Result, *variants: Scenario) -> "Project":
        """As `of`; if the result proposes a change, the changed variant is the current one."""
        proposed = [proposal.applied(scenario) for proposal in result.proposals[:1]]
        scenarios = {str(key): one for key, one in enumerate([scenario, *proposed, *variants], 1)}
        kept = KeptResult.among("1", result, [*variants, scenario])
        return cls(scenarios, "2" if proposed else "1", (kept,))

    @classmethod
    def joining(cls, projects: Sequence["Project"]) -> "Project":
        """All their scenarios, each once, and their results in order. The last is current."""
        if len(projects) == 1:
            return projects[0]
        keys: dict[tuple[str, str], str] = {}
        scenarios, results, current = {}, [], ""
        for project in projects:
            own = {}
            for key, one in project.scenarios.items():
                own[key] = keys.setdefault((one.name, one.fingerprint), str(len(keys) + 1))
                scenarios[own[key]] = one
            # No scenario has the key "0", so a result whose own was removed stays out of date.
            results += [
                replace(r, scenario_key=own.get(r.scenario_key, "0")) for r in project.results
            ]
            current = own[project.current]
        return cls(scenarios, current, tuple(results))

    @property
    def scenario(self) -> Scenario:
        return self.scenarios[self.current]

    @property
    def earlier(self) -> list[Scenario]:
        """The scenarios that results were made from, and that were since edited or removed."""
        used = {one.fingerprint: one for kept in self.results for one in kept.sources}
        present = {one.fingerprint for one in self.scenarios.values()} if used else set()
        return [one for fingerprint, one in used.items() if fingerprint not in present]

    def keeping(self, key: str, result: Result, used: Iterable[Scenario] = ()) -> "Project":
        """With one more result. `used` has its scenarios, in case they were edited meanwhile."""
        kept = KeptResult.among(key, result, [*self.earlier, *self.scenarios.values(), *used])
        return Project(self.scenarios, self.current, (*self.results, kept))

    def numbered(self, number: int) -> KeptResult:
        """Counted from 1, as results are listed."""
        if not self.results:
            raise InputError("The project holds no results. Run a study and save the project.")
        if not 1 <= number <= len(self.results):
            raise InputError(f"There is no result {number}. Choose from 1 to {len(self.results)}.")
        return self.results[number - 1]

    def source(self, kept: KeptResult, fingerprint: str, name: str = "") -> Scenario | None:
        """A scenario as `kept` used it, if the project holds it; under `name`, if one is given."""
        known = (*kept.sources, *self.scenarios.values())
        found = next((one for one in known if one.fingerprint == fingerprint), None)
        if found is None or name in ("", found.name):
            return found
        return found.changed(settings=found.settings.changed(name=name))

    def is_out_of_date(self, kept: KeptResult) -> bool:
        if not kept.result.provenance.fingerprint:  # it was made without a scenario
            return False
        scenario = self.scenarios.get(kept.scenario_key)
        source = kept.result.provenance
        if scenario is None or scenario.fingerprint != source.fingerprint:
            return True
        present = {one.fingerprint for one in self.scenarios.values()}
        names = {one.name for one in self.scenarios.values()}
        return any(name in names and made not in present for name, made in source.variants.items())
