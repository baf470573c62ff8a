"""What every study has in common."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from importlib import import_module
from pathlib import Path
from typing import Any, Self

from ems_core.base.deadline import study_clock
from ems_core.base.errors import InputError
from ems_core.base.executor import running_on
from ems_core.base.fields import describe
from ems_core.base.paths import user_path
from ems_core.base.progress import Progress
from ems_core.base.run_settings import RunSettings
from ems_core.base.version import VERSION
from ems_core.base.vocabulary import Vocabulary
from ems_core.results.parts import Region
from ems_core.results.result import Provenance, Result
from ems_core.scenario import Scenario
from ems_core.scenario.settings import Service

# The headings in the list of questions, most used first. Any other comes after them.
_TOPICS = (
    "Engineers",
    "Spare parts",
    "Posts and {move_ups}",
    "Major {incidents}",
    "{Stations and fleet|Bases and engineers}",
    "Dispatch",
    "Data",
)

EMERGENCY: tuple[Service, ...] = ("ambulance", "fire")
MAINTENANCE: tuple[Service, ...] = ("maintenance",)
ANY_SERVICE = EMERGENCY + MAINTENANCE


class Parameters(RunSettings):
    @classmethod
    def suggested(cls) -> Self:
        """What a new form holds. It may differ from the defaults, which scripts rely on."""
        return cls()

    def refuse_too_large(self, scenario: Scenario) -> None:
        """Refuse what is plainly past an exact method's limit, before the data is even checked."""


@dataclass(frozen=True)
class ChosenPlan:
    """The one plan that a result is about, so far as that is not in the study's settings."""

    settings: Mapping[str, Any]  # as for `simulate`
    homes: Mapping[str, str] = field(default_factory=dict)  # by unit, where today's will not do


def plan_with_its_rule(data: Mapping[str, Any]) -> ChosenPlan:
    """A search may have chosen a rule for moving other than the one in the form."""
    return ChosenPlan(data.get("rule", {}))


@dataclass(frozen=True)
class Study:
    """A planner's question. Its modules are imported on first use, as they load slowly.

    Its question, help, action and topic are templates, for the service's `Vocabulary` to fill.
    """

    name: str  # the command
    question: str
    help: str
    action: str  # the words on the button that runs it
    model: str  # the name of the class of its settings, in its folder's `parameters`
    folder: str = ""  # in `ems_core.studies`, if that is not named as the command is
    needs_usable: bool = True  # refuse a scenario that has errors
    topic: str = "Other questions"
    positional: str = ""  # a field that the command takes before the scenario, without a flag
    needs_scenario: bool = True  # otherwise its `run` may be given None
    services: tuple[Service, ...] = EMERGENCY  # the scenarios that it is offered for
    page: str = ""  # its guide in docs/, perhaps with a section: "guides/locate.md#equity"
    plan_in: Callable[[Mapping[str, Any]], ChosenPlan] | None = None  # from its result's `data`
    checks_data: bool = False  # it lists the scenario's problems itself
    on_map: bool = False  # the window lets it be tried on the map
    sets_rows_aside: bool = False  # the rows of its file that were not used can be exported
    uses_spare_parts: bool = False  # so a report states their settings
    catalogue: Mapping[str, "Study"] = field(default_factory=dict, compare=False, repr=False)

    @property
    def parameters(self) -> type[Parameters]:
        model: type[Parameters] = getattr(import_module(f"{self._package}.parameters"), self.model)
        return model

    @property
    def module(self) -> str:
        """Where `run(scenario, parameters, progress)` is."""
        return f"{self._package}.run"

    @property
    def _package(self) -> str:
        return f"ems_core.studies.{self.folder or self.name.replace('-', '_')}"

    def fits(self, scenario: Scenario) -> bool:
        return scenario.settings.service in self.services

    @study_clock()
    def run(
        self,
        scenario: Scenario | None,
        parameters: Parameters | Mapping[str, Any] | None = None,
        progress: Progress | None = None,
        *,
        scheduler: str | None = None,
    ) -> Result:
        words = Vocabulary() if scenario is None else scenario.words
        with words.speaking():
            return self._run(scenario, parameters, progress or Progress(), scheduler)

    def _run(
        self,
        scenario: Scenario | None,
        parameters: Parameters | Mapping[str, Any] | None,
        progress: Progress,
        scheduler: str | None,
    ) -> Result:
        from ems_core.checks import require_usable
        from ems_core.travel.roads import routing_for

        if not isinstance(parameters, Parameters):
            parameters = self.parameters.parse(parameters or {})
        if scenario is None and self.needs_scenario:
            raise InputError(f'The study "{self.name}" needs a scenario.')
        if scenario is not None and not self.fits(scenario):
            raise self._misfit(scenario)
        if scenario is not None:
            parameters.refuse_too_large(scenario)
        if self.needs_usable and scenario is not None:
            require_usable(scenario)
        run = import_module(self.module).run
        # Better to learn now than after a long solve that the cluster is down.
        cluster = running_on(scheduler, progress, at_once=hasattr(parameters, "workers"))
        with cluster, routing_for(progress):
            result: Result = run(scenario, parameters, progress)
        own_target = getattr(parameters, "target_minutes", None)
        if scenario is not None and not self.checks_data and not own_target:
            result = _with_warnings(result, scenario)
        return result if scenario is None else with_region(result, scenario)

    def _misfit(self, scenario: Scenario) -> InputError:
        fitting = ", ".join(name for name, study in self.catalogue.items() if study.fits(scenario))
        return InputError(
            f'The study "{self.name}" is for {" and ".join(self.services)} services, but the '
            f'service of "{scenario.name}" is {scenario.settings.service}. Change the setting '
            f'"service", or choose from {fitting}.'
        )


def _with_warnings(result: Result, scenario: Scenario) -> Result:
    from ems_core.checks.defaults import default_problems

    warnings = [f"Warning: {found.message}" for found in default_problems(scenario)]
    return result.model_copy(update={"notes": (*warnings, *result.notes)})


def with_region(result: Result, scenario: Scenario) -> Result:
    """`result` with the scenario's places, unless it has its own."""
    region = result.region or Region(
        crs=scenario.settings.crs,
        zones=scenario.zones if result.layers else (),
        stations=scenario.stations,
        hospitals=scenario.hospitals,
        units=Counter(unit.station for unit in scenario.fleet),
    )
    return result.model_copy(update={"region": region})


def by_topic(studies: Iterable[Study]) -> dict[str, list[Study]]:
    groups: dict[str, list[Study]] = {topic: [] for topic in _TOPICS}
    for study in studies:
        groups.setdefault(study.topic, []).append(study)
    return {topic: group for topic, group in groups.items() if group}


def provenance(scenario: Scenario | None, parameters: Parameters) -> Provenance:
    """Without a scenario, the result goes by the name of the file that it read."""
    files = _checksums(parameters)
    return Provenance(
        scenario=scenario.name if scenario else ", ".join(files),
        fingerprint=scenario.fingerprint if scenario else "",
        fictional=scenario is not None and scenario.settings.fictional,
        parameters=parameters.model_dump(mode="json"),
        version=VERSION,
        created=datetime.now().astimezone().replace(microsecond=0),
        files=files,
        service=scenario.settings.service if scenario else None,
    )


def _checksums(parameters: Parameters) -> dict[str, str]:
    names = [getattr(parameters, i.name) for i in describe(type(parameters)) if i.kind == "file"]
    return {Path(name).name: checksum(Path(name)) for name in names if name}


def checksum(path: Path) -> str:
    try:
        with user_path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
