"""Where does a major incident hurt most? D. Usanov, Emergency Response Networks, section 2.6.3."""

from ems_core.base.deadline import NO_LIMIT, Deadline, left_of
from ems_core.base.progress import Progress
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.simulation.major.risks import Sampling, simulate_risks
from ems_core.studies.risk_map.parameters import RiskMapParameters
from ems_core.studies.risk_map.report import result_of
from ems_core.studies.shared.major.strategies import require_major_incidents, strategy_plans


def run(scenario: Scenario, parameters: RiskMapParameters, progress: Progress) -> Result:
    require_major_incidents(scenario, parameters.major_units)
    deadline = Deadline(left_of(parameters.time_limit or NO_LIMIT), progress)
    sampling = Sampling(
        parameters.incidents, parameters.major_units, parameters.seed, parameters.workers
    )
    risks = simulate_risks(scenario, strategy_plans(parameters), sampling, deadline)
    return result_of(scenario, parameters, risks)
