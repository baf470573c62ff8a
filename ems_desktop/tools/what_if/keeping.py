"""A what-if as a result of the move-up study, so that it can be exported and run again."""

from typing import Any

from ems_core.base.progress import Progress
from ems_core.relocation.move_up.settings import MoveUpSettings
from ems_core.relocation.move_up.what_if import (
    Option,
)
from ems_core.results.result import Result
from ems_core.studies.catalogue import STUDIES
from ems_desktop.tools.what_if.answer import Answer


def as_result(answer: Answer, choice: Option, progress: Progress) -> Result:
    question, planner = answer.question, answer.planner
    values: dict[str, Any] = {k: v for k, v in planner.settings if k in MoveUpSettings.model_fields}
    values |= {"method": choice.method, "incident": question.zone}
    values["size"] = question.size if question.zone else None
    if choice.method == "model" and not choice.advised:
        values["moves"] = len(choice.decision.moves)
    before = answer.gap.before.tolist()
    if before != planner.at_home.tolist():
        stations = zip(question.scenario.stations, before, strict=True)
        values["available"] = {station.id: units for station, units in stations if units}
        if values["posts"] == "automatic":  # which would open every station to listed units
            values["posts"] = "home"
    return STUDIES["move-up"].run(question.scenario, values, progress)
