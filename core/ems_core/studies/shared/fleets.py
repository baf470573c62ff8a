"""The fleets that a study may try."""

from ems_core.checks import find_problems, require_usable
from ems_core.location.fleet import FleetSizes
from ems_core.scenario import Scenario


class Fleets(FleetSizes):
    """Refuses a scenario with errors. Too few units is none here: they are what is varied."""

    def __init__(self, scenario: Scenario, unit_type: str = "") -> None:
        errors = [found for found in find_problems(scenario) if found.severity == "error"]
        if any(found.field != "demand.calls_per_hour" for found in errors):
            require_usable(scenario)
        super().__init__(scenario, unit_type)
