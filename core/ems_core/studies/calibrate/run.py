"""What do our records say about our service?"""

import numpy as np

from ems_core.base.progress import Progress
from ems_core.base.words import counted, show
from ems_core.history.calibrate.fit import Calibration
from ems_core.results.parts import Figure
from ems_core.results.result import Result
from ems_core.results.sketch import sketch_of
from ems_core.scenario import Scenario
from ems_core.studies.calibrate.pictures import DURATIONS, charts_of, layers_of
from ems_core.studies.calibrate.tables import tables_of
from ems_core.studies.shared.calibration import calibrated, data_of, read_source
from ems_core.studies.shared.period import period_words
from ems_core.studies.shared.records import CalibrateParameters
from ems_core.studies.study import provenance


def run(scenario: Scenario, parameters: CalibrateParameters, progress: Progress) -> Result:
    source = read_source(scenario, parameters, progress.part(0, 0.7))
    found, proposal = calibrated(scenario, source, parameters, progress.part(0.7, 1))
    after, changes, cover = proposal.applied(scenario), found.changes, found.cover
    rate, layers = after.settings.demand.calls_per_hour, layers_of(found)
    period = period_words(cover.first, cover.last)
    warned = f" Mind the {counted(len(changes.warnings), 'warning')} in the notes."
    return Result(
        study="calibrate",
        title="Settings fitted to the call records",
        summary=(
            f"The records hold {counted(len(found.log), 'call')} {period}, "
            f"or {show(rate, 'number')} an hour.{warned * bool(changes.warnings)} "
            "A back-test shows how far the fitted model can be trusted."
        ),
        data=data_of(after, found),
        provenance=provenance(scenario, parameters),
        figures=_figures(after, found),
        tables=tables_of(scenario, after, found),
        charts=charts_of(found),
        zones=tuple(zone.id for zone in scenario.zones),
        layers=layers,
        sketch=sketch_of(scenario) if layers else None,
        proposals=(proposal,),
        notes=(*(f"Warning: {text}" for text in changes.warnings), *changes.notes, *source.notes),
    )


def _figures(after: Scenario, found: Calibration) -> tuple[Figure, ...]:
    rate, settings = after.settings.demand.calls_per_hour, after.settings
    half = 1.96 * rate / np.sqrt(len(found.log))
    figures = [Figure(label="Calls per hour", value=rate, interval=(rate - half, rate + half))]
    for key, fit in found.changes.durations.items():
        label, mean = f"Mean {DURATIONS[key].lower()}", fit.duration.mean_minutes
        if key == "response.delay":
            label, mean = "Mean pre-travel time", mean + settings.response.pre_travel_minutes
        half = 1.96 * fit.minutes.std() / np.sqrt(len(fit.minutes))
        interval = (max(mean - half, 0), mean + half)
        figures.append(Figure(label=label, value=mean, format="minutes", interval=interval))
    if found.turnout and len(figures) < 4:
        usual = float(np.median(found.turnout.minutes))
        figures.append(Figure(label="Usual turnout", value=usual, format="minutes"))
    return tuple(figures)
