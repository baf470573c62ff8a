"""Is my data sound? Lists the problems, and what can be reached with every station staffed."""

from ems_core.base.progress import Progress
from ems_core.checks import find_problems
from ems_core.checks.cells import OddTimes, odd_times
from ems_core.checks.find import has_sound_times
from ems_core.checks.staffed import reach_of
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.check.report import result_of
from ems_core.studies.study import Parameters


def run(scenario: Scenario, parameters: Parameters, progress: Progress) -> Result:
    """Runs on any scenario. Figures that its errors leave without meaning are None."""
    progress.report(0, "Checking the scenario")
    problems = find_problems(scenario)
    progress.check()
    progress.report(0.6, "Measuring coverage")
    reach = reach_of(scenario) if has_sound_times(scenario) else None
    odd = odd_times(scenario) if reach else OddTimes({}, [])
    progress.check()
    return result_of(scenario, parameters, problems, reach, odd)
