"""What happens, minute by minute? Records a few days under the plan that a result is about."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.catalogue import STUDIES
from ems_core.studies.simulate.parameters import SimulateParameters
from ems_core.studies.study import ChosenPlan, plan_with_its_rule

if TYPE_CHECKING:
    from ems_core.simulation.playback.recording import Recording


def _chosen(result: Result) -> ChosenPlan | None:
    study = STUDIES.get(result.study)
    return study.plan_in(result.data) if study and study.plan_in else None


def can_watch(result: Result) -> bool:
    return _chosen(result) is not None


def homes_of(result: Result) -> dict[str, str]:
    """The home base of each engineer, if the result's plan needs other ones than today's."""
    chosen = _chosen(result)
    return dict(chosen.homes) if chosen else {}


def with_homes(scenario: Scenario, homes: Mapping[str, str]) -> Scenario:
    if not homes:
        return scenario
    if gone := set(homes.values()) - scenario.station_index.keys():
        raise InputError(f'The scenario no longer has base "{min(gone)}". Run the study again.')
    fleet = [unit.changed(station=homes.get(unit.id, unit.station)) for unit in scenario.fleet]
    return scenario.changed(fleet=fleet)


def settings_of(result: Result) -> dict[str, Any]:
    """The settings with which `simulate` runs a result's plan, with nothing solved again."""
    chosen = _chosen(result)
    if chosen is None and not result.sheets:
        raise InputError(f'"{result.title}" is not about one plan. Give a table or a simulation.')
    chosen = chosen or plan_with_its_rule(result.data)
    given = {**result.provenance.parameters, **chosen.settings}
    settings = {name: given[name] for name in SimulateParameters.model_fields if name in given}
    if result.sheets:
        settings |= {"table": [sheet.table for sheet in result.sheets], "relocation": None}
    return settings | {"time_limit": None}


def watch(
    scenario: Scenario,
    plan: Result | Mapping[str, Any] | None = None,
    *,
    days: float = 7,
    week: int = 1,
    progress: Progress | None = None,
) -> "Recording":
    """Record `days` from a Monday midnight, after a warm-up.

    `plan` is a result of `table` or `simulate`, or settings as for `simulate`; by default it is
    today's plan. Its `seed` and `replay` choose the calls, and `week` which of them.
    """
    from ems_core.checks import require_usable
    from ems_core.simulation.playback.recording import record
    from ems_core.simulation.playback.stretch import Stretch
    from ems_core.studies.shared.plans import effort_of, plan_of

    given = SimulateParameters.parse(settings_of(plan) if isinstance(plan, Result) else plan or {})
    stretch = Stretch.parse(
        {"days": days, "week": week, "seed": given.seed, "replay": given.replay}
    )
    if isinstance(plan, Result):
        scenario = with_homes(scenario, homes_of(plan))
    require_usable(scenario)
    progress = progress or Progress()
    deadline = Deadline(given.time_limit or NO_LIMIT, progress.part(0, 0.05))
    with scenario.words.speaking():
        made, _ = plan_of(scenario, given, effort_of(given), deadline)
        return record(scenario, made, stretch, progress.part(0.05, 1))
