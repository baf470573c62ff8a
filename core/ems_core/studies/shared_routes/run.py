"""Which two units are the safest pair?"""

from ems_core.base.progress import Progress
from ems_core.dispatch.pairs import Pairs, rank_pairs
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.scenario.lookup import place_named
from ems_core.studies.shared_routes.parameters import SharedRoutesParameters
from ems_core.studies.shared_routes.report import result_of


def run(scenario: Scenario, parameters: SharedRoutesParameters, progress: Progress) -> Result:
    return result_of(pairs_for(scenario, parameters, progress), parameters)


def pairs_for(scenario: Scenario, parameters: SharedRoutesParameters, progress: Progress) -> Pairs:
    zone, kind = _zone(scenario, parameters.zone), parameters.unit_type
    return rank_pairs(scenario, zone, kind, parameters.family, parameters.candidates, progress)


def _zone(scenario: Scenario, name: str) -> int:
    if not name:
        return int(scenario.demand_shares.argmax())
    return place_named(scenario.zones, name, "zone", names_first=True)
