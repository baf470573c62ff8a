"""Times and distances by road between two kinds of place, to be exported."""

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.matrix.parameters import MatrixParameters
from ems_core.studies.matrix.report import result_of
from ems_core.travel.layout import layout_of
from ems_core.travel.roads import router_of

_MOST_PAIRS = 1_000_000  # what a spreadsheet holds


def run(scenario: Scenario, parameters: MatrixParameters, progress: Progress) -> Result:
    router, layout = router_of(scenario), layout_of(scenario)
    origins, destinations = parameters.origins, parameters.destinations
    _require_pairs(len(getattr(scenario, origins)) * len(getattr(scenario, destinations)))
    starts, ends = getattr(layout, origins), getattr(layout, destinations)
    minutes, km = router.minutes_and_km(starts, ends, progress)
    return result_of(scenario, parameters, minutes.round(3), km.round(3))


def _require_pairs(pairs: int) -> None:
    if not pairs:
        raise InputError(
            say("The scenario has no {hospitals}. Import some, or choose other places.")
        )
    if pairs > _MOST_PAIRS:
        raise InputError(
            say(
                "That is {pairs:,} pairs; the limit is {most:,}. Choose {stations} or {hospitals} "
                "for one side{, or use larger zones|}.",
                pairs=pairs,
                most=_MOST_PAIRS,
            )
        )
