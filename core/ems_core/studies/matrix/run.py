"""Times and distances by road between two kinds of place, to be exported."""

from itertools import product

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.results.parts import Column, Table
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.matrix.parameters import MatrixParameters
from ems_core.studies.shared.wording import NOT_GIVEN
from ems_core.studies.study import provenance
from ems_core.travel.layout import layout_of
from ems_core.travel.roads import router_of

_MOST_PAIRS = 1_000_000  # what a spreadsheet holds


def run(scenario: Scenario, parameters: MatrixParameters, progress: Progress) -> Result:
    router, layout = router_of(scenario), layout_of(scenario)
    kinds = parameters.origins, parameters.destinations
    origins, destinations = ([place.id for place in getattr(scenario, kind)] for kind in kinds)
    pairs = len(origins) * len(destinations)
    if not pairs:
        raise InputError("The scenario has no hospitals. Import some, or choose other places.")
    if pairs > _MOST_PAIRS:
        raise InputError(
            f"That is {pairs:,} pairs; the limit is {_MOST_PAIRS:,}. Choose stations or hospitals "
            "for one side, or use larger zones."
        )
    starts, ends = (getattr(layout, kind) for kind in kinds)
    minutes, km = (part.round(3) for part in router.minutes_and_km(starts, ends, progress))
    cells = product(origins, destinations), minutes.ravel().tolist(), km.ravel().tolist()
    columns = [Column(label=label) for label in ("From", "To")]
    columns += [Column(label=label, format="number") for label in ("Minutes", "Kilometres")]
    rows = tuple((*pair, time, length) for pair, time, length in zip(*cells, strict=True))
    return Result(
        study="matrix",
        title="Times and distances by road",
        summary=f"{pairs:,} drives from {kinds[0]} to {kinds[1]}; the longest takes "
        f"{minutes.max():.1f} min. Export them as CSV or a workbook.",
        data={
            "origins": origins,
            "destinations": destinations,
            "minutes": minutes.tolist(),
            "km": km.tolist(),
        },
        provenance=provenance(scenario, parameters),
        tables=(Table(title="Travel times", columns=tuple(columns), rows=rows, detail=True),),
        notes=(NOT_GIVEN,) * bool(scenario.matrices),
    )
