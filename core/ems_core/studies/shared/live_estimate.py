"""Today's plan in a few figures, quickly enough to follow an edit."""

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.checks.coordinates import coordinate_problems
from ems_core.checks.load import staffing_problems
from ems_core.checks.rows import fleet_problems, table_problems
from ems_core.checks.times import missing_time_problems
from ems_core.queueing.today import Headline, quick_headline
from ems_core.scenario import Scenario
from ems_core.travel.roads import routing_for

_MOST_CELLS = 2_000_000  # about a second's work
_QUICK_CHECKS = (
    table_problems,
    coordinate_problems,
    missing_time_problems,
    fleet_problems,
    staffing_problems,
)


def estimate(scenario: Scenario, progress: Progress) -> Headline:
    """By Larson's approximation, or for a service network by a short simulation.

    Takes any scenario; `InputError` says briefly why it cannot.
    """
    with scenario.words.speaking():
        _require_estimable(scenario)
        with routing_for(progress):
            if not scenario.is_maintenance:
                return quick_headline(scenario, progress)
            from ems_core.maintenance.estimate import simulated_headline  # loads the simulator

            return simulated_headline(scenario, progress)


def _require_estimable(scenario: Scenario) -> None:
    if len(scenario.stations) * len(scenario.zones) > _MOST_CELLS:
        other = "Simulate" if scenario.is_maintenance else 'Ask "How busy will units be?"'
        raise InputError(f"The region is too large. {other} instead.")
    if any(found.severity == "error" for check in _QUICK_CHECKS for found in check(scenario)):
        raise InputError("Correct the errors listed below.")
