"""What should we do now? Describes the situation to a learned policy, and asks it."""

from ems_core.base.progress import Progress
from ems_core.maintenance.learning.advice import learner_for, options_of
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.advise.parameters import AdviseParameters
from ems_core.studies.advise.report import result_of
from ems_core.studies.advise.situation import describe_to
from ems_core.studies.shared.plans import learned_plan


def run(scenario: Scenario, parameters: AdviseParameters, progress: Progress) -> Result:
    learner = learner_for(scenario, learned_plan(parameters.policy))
    event, subject = describe_to(learner.now, scenario, parameters)
    options = options_of(learner, event, subject, progress)
    return result_of(scenario, parameters, learner, subject, options)
