"""How busy will units be? Today's plan by a queueing model, without simulating."""

from ems_core.base.progress import Progress
from ems_core.queueing.today import workload_of
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.queue.parameters import QueueParameters
from ems_core.studies.queue.report import result_of


def run(scenario: Scenario, parameters: QueueParameters, progress: Progress) -> Result:
    progress.report(0, "Working out the demand")
    workload = workload_of(
        scenario,
        parameters.method,
        progress,
        unit_type=parameters.unit_type,
        order=parameters.order,
        return_is_busy=parameters.return_is_busy,
    )
    return result_of(scenario, parameters, workload)
