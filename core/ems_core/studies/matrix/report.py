"""The answer of the `matrix` study."""

from itertools import product

from ems_core.base.arrays import Floats
from ems_core.base.vocabulary import say
from ems_core.results.parts import Table
from ems_core.results.result import Result
from ems_core.results.tabulate import column
from ems_core.scenario import Scenario
from ems_core.studies.matrix.parameters import PLACE_WORDS, MatrixParameters
from ems_core.studies.shared.wording import NOT_GIVEN
from ems_core.studies.study import provenance


def result_of(
    scenario: Scenario, parameters: MatrixParameters, minutes: Floats, km: Floats
) -> Result:
    """`minutes` and `km` are origins x destinations."""
    kinds = parameters.origins, parameters.destinations
    origins, destinations = ([place.id for place in getattr(scenario, kind)] for kind in kinds)
    start, end = (say(PLACE_WORDS[kind]).lower() for kind in kinds)
    return Result(
        study="matrix",
        title="Times and distances by road",
        summary=f"{minutes.size:,} drives from {start} to {end}; the longest takes "
        f"{minutes.max():.1f} min. Export them as CSV or a workbook.",
        data={
            "origins": origins,
            "destinations": destinations,
            "minutes": minutes.tolist(),
            "km": km.tolist(),
        },
        provenance=provenance(scenario, parameters),
        tables=(_table(origins, destinations, minutes, km),),
        notes=(NOT_GIVEN,) if scenario.matrices else (),
    )


def _table(origins: list[str], destinations: list[str], minutes: Floats, km: Floats) -> Table:
    columns = (
        column("origin", "From"),
        column("destination", "To"),
        column("minutes", "Minutes", "number"),
        column("km", "Kilometres", "number"),
    )
    cells = product(origins, destinations), minutes.ravel().tolist(), km.ravel().tolist()
    rows = tuple((*pair, time, length) for pair, time, length in zip(*cells, strict=True))
    return Table(
        key="travel_times",
        title="Travel times",
        columns=columns,
        rows=rows,
        detail=True,
        alone=True,
    )
