"""Gets a what-if's answer from the engine. No Qt here: it runs on a worker thread."""

from dataclasses import dataclass

from ems_core.base.progress import Progress
from ems_core.checks import require_usable
from ems_core.relocation.move_up.planner import Coverage, MoveUpPlanner
from ems_core.relocation.move_up.what_if import (
    Gap,
    Option,
    gap_after,
    in_service,
    options_to_compare,
)
from ems_core.scenario import Scenario
from ems_core.studies.shared.wording import station_names
from ems_core.travel.layout import Layout, layout_of
from ems_desktop.tools.what_if.question import Question

_SECONDS = 1.0  # for one answer; only large regions need it


@dataclass(frozen=True, eq=False)
class Answer:
    question: Question
    planner: MoveUpPlanner
    layout: Layout
    names: list[str]  # of the stations
    gap: Gap
    normal: Coverage  # with every unit at home
    choices: list[Option]  # the first has no moves

    @property
    def scenario(self) -> Scenario:
        return self.question.scenario


def planner_for(question: Question, known: MoveUpPlanner | None) -> MoveUpPlanner:
    """`known` is used again if it fits, as it remembers its answers."""
    settings = question.settings.changed(unit_type=question.unit_type)
    if known is not None and known.scenario is question.scenario and known.settings == settings:
        return known
    require_usable(question.scenario)
    return MoveUpPlanner(question.scenario, settings, seconds=_SECONDS)


def work_out(question: Question, known: MoveUpPlanner | None, progress: Progress) -> Answer:
    scenario, planner = question.scenario, planner_for(question, known)
    zone = scenario.zone_index.get(question.zone)
    gap = gap_after(planner, in_service(planner, question.off), zone, question.size)
    choices = []
    for option in options_to_compare(planner, gap):
        progress.check()
        choices.append(option)
    names, normal = station_names(scenario), planner.coverage(planner.at_home)
    return Answer(question, planner, layout_of(scenario), names, gap, normal, choices)
