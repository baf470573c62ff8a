"""How far can we trust the model? Calibrates on the first days, and replays the rest."""

from dataclasses import replace

import numpy as np

from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.base.progress import Progress
from ems_core.checks import require_usable
from ems_core.history.backtest.replay import kinds_of, replay, split
from ems_core.history.backtest.scores import score
from ems_core.history.calibrate.days import without_days
from ems_core.results.result import Result
from ems_core.results.sketch import sketch_of
from ems_core.scenario import Scenario
from ems_core.studies.back_test import report
from ems_core.studies.back_test.parameters import BackTestParameters
from ems_core.studies.shared.calibration.data import data_of
from ems_core.studies.shared.calibration.notes import notes_of
from ems_core.studies.shared.calibration.source import calibrated, read_source
from ems_core.studies.shared.calibration.warnings import warnings_of
from ems_core.studies.study import provenance


def run(scenario: Scenario, parameters: BackTestParameters, progress: Progress) -> Result:
    deadline = Deadline(parameters.time_limit or NO_LIMIT, progress.part(0.7, 1))
    source = read_source(scenario, parameters, progress.part(0, 0.5))
    early, late = split(source.log, parameters.replay_from)
    late = without_days(late, source.holidays)
    found, proposal = calibrated(
        scenario, replace(source, log=early), parameters, progress.part(0.5, 0.7)
    )
    model = proposal.applied(scenario)
    require_usable(model)
    replayed = replay(model, late, kinds_of(found.demand), parameters.seed, deadline)
    whole = score(replayed, np.arange(len(replayed.log)))
    parts = report.breakdowns_of(model, replayed)
    warnings = warnings_of(scenario, found)
    first, last = (str(late.date_of(day)) for day in late.days[[0, -1]])
    return Result(
        study="back-test",
        title="Back-test: simulated against recorded response times",
        summary=report.verdict(whole, parts),
        data={
            **report.score_data(whole),
            "verdict": whole.grade,
            "first_day": first,
            "last_day": last,
            "replayed_calls": replayed.replayed,
            "runs": len(replayed.simulated),
            **{one.key: one.data for one in parts},
            "calibration": data_of(model, found, warnings),
        },
        provenance=provenance(scenario, parameters),
        figures=report.figures_of(whole),
        tables=report.tables_of(whole, parts),
        charts=report.charts_of(model, replayed),
        zones=tuple(zone.id for zone in scenario.zones),
        layers=report.layers_of(model, replayed),
        sketch=sketch_of(scenario),
        proposals=(proposal.changed(label="Use the tested settings"),),
        notes=(
            *report.findings(whole, parts),
            *report.replay_notes(found.cover, late, replayed),
            *(f"Warning: {text}" for text in warnings),
            *notes_of(scenario, parameters, source, found),
        ),
    )
