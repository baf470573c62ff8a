"""What do our records say about our service?"""

from ems_core.base.progress import Progress
from ems_core.results.result import Result
from ems_core.results.sketch import sketch_of
from ems_core.scenario import Scenario
from ems_core.studies.calibrate import report
from ems_core.studies.calibrate.parameters import CalibrateParameters
from ems_core.studies.calibrate.pictures import charts_of, layers_of
from ems_core.studies.shared.calibration.data import data_of
from ems_core.studies.shared.calibration.notes import notes_of
from ems_core.studies.shared.calibration.source import calibrated, read_source
from ems_core.studies.shared.calibration.warnings import warnings_of
from ems_core.studies.study import provenance


def run(scenario: Scenario, parameters: CalibrateParameters, progress: Progress) -> Result:
    source = read_source(scenario, parameters, progress.part(0, 0.7))
    found, proposal = calibrated(scenario, source, parameters, progress.part(0.7, 1))
    after, warnings = proposal.applied(scenario), warnings_of(scenario, found)
    notes, layers = notes_of(scenario, parameters, source, found), layers_of(found)
    return Result(
        study="calibrate",
        title="Settings fitted to the call records",
        summary=report.summary_of(after, found, warnings),
        data=data_of(after, found, warnings),
        provenance=provenance(scenario, parameters),
        figures=report.figures_of(after, found),
        tables=report.tables_of(scenario, after, found),
        charts=charts_of(found),
        zones=tuple(zone.id for zone in scenario.zones),
        layers=layers,
        sketch=sketch_of(scenario) if layers else None,
        proposals=(proposal,),
        notes=(*(f"Warning: {text}" for text in warnings), *notes),
    )
