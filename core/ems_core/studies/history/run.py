"""What do our call records show?"""

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.history.model import Records
from ems_core.history.performance import responses_of
from ems_core.history.records import read_records
from ems_core.results.parts import Layer
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.history import report
from ems_core.studies.history.areas import areas_of
from ems_core.studies.history.charts import charts_of
from ems_core.studies.history.parameters import HistoryParameters
from ems_core.studies.history.reading import reading_tables
from ems_core.studies.study import provenance


def run(scenario: Scenario | None, parameters: HistoryParameters, progress: Progress) -> Result:
    records = read_records(parameters, scenario, progress.part(0, 0.8))
    notes = list(records.notes)
    areas = areas_of(records, scenario, notes)
    progress.check()
    own = scenario if areas is None or areas.kind == "zone" else None  # else it is another region
    target, targets = _targets(records, own, parameters, notes)
    responses = responses_of(records, targets)
    whole, tables = responses.overall, report.tables_of(records, responses)
    layers: tuple[Layer, ...] = ()
    if areas is not None:
        by_area = responses.by(areas.of_incident, len(areas.ids))
        tables.append(report.area_table(areas, by_area))
        layers = report.layers_of(by_area)
        notes.append(f"Response times are mapped where there are at least {report.FEWEST_MAPPED}.")
    progress.check()
    tables += reading_tables(records, parameters, notes, progress.part(0.8, 1))
    return Result(
        study="history",
        title="Recorded response times",
        summary=report.summary_of(records, parameters, whole),
        data=report.data_of(records, whole),
        provenance=provenance(scenario, parameters),
        figures=report.figures_of(whole),
        tables=tuple(tables),
        charts=charts_of(records, responses, target),
        zones=tuple(areas.ids) if areas else (),
        layers=layers,
        sketch=areas.sketch if areas else None,
        region=areas.region if areas else None,
        notes=tuple(notes),
    )


def _targets(
    records: Records, scenario: Scenario | None, parameters: HistoryParameters, notes: list[str]
) -> tuple[float | None, Floats]:
    """The general target, and each incident's."""
    target, zones = parameters.target_minutes, records.incidents.zone
    if target is not None or scenario is None:
        return target, np.full(len(zones), target or np.nan)
    target = scenario.settings.response.target_minutes
    notes.append(
        say(
            "Late is over the scenario's {target:g} min or {a_zone}'s own target, at any priority.",
            target=target,
        )
    )
    return target, np.append(scenario.target_minutes, target)[zones]
