"""Works out a what-if. No Qt here: it runs on a worker thread."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.progress import Progress
from ems_core.base.words import counted
from ems_core.checks import require_usable
from ems_core.relocation.move_up.planner import Coverage, Decision, MoveUpPlanner
from ems_core.relocation.move_up.settings import METHODS
from ems_core.studies.shared.wording import station_names
from ems_core.travel.layout import Layout, layout_of
from ems_desktop.tools.what_if.question import Question

_SECONDS = 1.0  # for one answer; only large regions need it


@dataclass(frozen=True, eq=False)
class Choice:
    label: str
    method: str
    decision: Decision
    coverage: Coverage
    minutes: Floats  # the response to each zone after its moves
    recommended: bool = False


@dataclass(frozen=True, eq=False)
class Answer:
    question: Question
    planner: MoveUpPlanner
    layout: Layout
    names: list[str]  # of the stations
    zone: int | None
    sent: Counter[int]  # units by station, soonest first
    left: Ints
    normal: Coverage  # with every unit at home
    choices: list[Choice]  # the first has no moves


def planner_for(question: Question, known: MoveUpPlanner | None) -> MoveUpPlanner:
    """`known` is used again if it fits, as it remembers its answers."""
    settings = question.settings.changed(unit_type=question.unit_type)
    if known is not None and known.scenario is question.scenario and known.settings == settings:
        return known
    require_usable(question.scenario)
    return MoveUpPlanner(question.scenario, settings, seconds=_SECONDS)


def work_out(question: Question, known: MoveUpPlanner | None, progress: Progress) -> Answer:
    scenario, planner = question.scenario, planner_for(question, known)
    off = [at for at in planner.units.tolist() if scenario.fleet[at].id in question.off]
    count = len(scenario.stations)
    left = planner.at_home - np.bincount(scenario.homes[off], minlength=count)
    zone = scenario.zone_index.get(question.zone)
    sent = [] if zone is None else planner.respond(zone, question.size, left)
    left = left - np.bincount(np.array(sent, np.int64), minlength=count)
    choices = []
    for choice in _choices(planner, left, zone, sent):
        progress.check()
        choices.append(choice)
    names, normal = station_names(scenario), planner.coverage(planner.at_home)
    layout = layout_of(scenario)
    return Answer(question, planner, layout, names, zone, Counter(sent), left, normal, choices)


def _choices(
    planner: MoveUpPlanner, left: Ints, zone: int | None, sent: list[int]
) -> Iterator[Choice]:
    def choice(label: str, method: str, decision: Decision) -> Choice:
        coverage = decision.coverage or planner.coverage(left, decision.moves)
        minutes = planner.response_minutes(left, decision.moves)
        return Choice(label, method, decision, coverage, minutes)

    own = planner.decide(left)
    for decision in planner.by_number_of_moves(left):
        count = len(decision.moves)
        made = choice(
            f"Best with {counted(count, 'move')}" if count else "No moves", "model", decision
        )
        yield replace(made, recommended=count == len(own.moves))
    if left.any() and (left < planner.at_home).any():
        for method in ("kolesar-walker", "current-practice"):
            decision = planner.decide(left, zone=zone, sent=sent, method=method)
            yield choice(METHODS[method], method, decision)
