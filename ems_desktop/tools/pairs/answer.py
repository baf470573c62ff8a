"""Gets the ranked pairs from the engine. No Qt here: it runs on a worker thread."""

from typing import NamedTuple

from ems_core.base.progress import Progress
from ems_core.checks import require_usable
from ems_core.dispatch.pairs import Pair, Pairs
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.shared_routes.parameters import SharedRoutesParameters
from ems_core.studies.shared_routes.report import result_of
from ems_core.studies.shared_routes.run import pairs_for
from ems_core.studies.study import with_region


class Answer(NamedTuple):
    asked: SharedRoutesParameters
    found: Pairs

    @property
    def scenario(self) -> Scenario:
        return self.found.scenario


def work_out(scenario: Scenario, asked: SharedRoutesParameters, progress: Progress) -> Answer:
    require_usable(scenario)
    return Answer(asked, pairs_for(scenario, asked, progress))


def as_result(answer: Answer, pair: Pair, progress: Progress) -> Result:
    return with_region(result_of(answer.found, answer.asked, pair), answer.scenario)
