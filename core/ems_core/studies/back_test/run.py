"""How far can we trust the model? Calibrates on the first days, and replays the rest."""

from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.words import counted
from ems_core.checks import require_usable
from ems_core.history.backtest.replay import Replay, replay
from ems_core.history.backtest.scores import MEDIAN, P90, Score, score
from ems_core.history.calibrate.days import without_days
from ems_core.history.calibrate.log import Log
from ems_core.results.result import Result
from ems_core.results.sketch import sketch_of
from ems_core.scenario import Scenario
from ems_core.studies.back_test import report
from ems_core.studies.back_test.parameters import BackTestParameters
from ems_core.studies.shared.calibration import calibrated, data_of, read_source
from ems_core.studies.shared.evidence import number
from ems_core.studies.study import provenance


def run(scenario: Scenario, parameters: BackTestParameters, progress: Progress) -> Result:
    deadline = Deadline(parameters.time_limit or NO_LIMIT, progress.part(0.7, 1))
    source = read_source(scenario, parameters, progress.part(0, 0.5))
    early, late = _split(source.log, parameters.replay_from)
    late = without_days(late, source.holidays)
    found, proposal = calibrated(
        scenario, replace(source, log=early), parameters, progress.part(0.5, 0.7)
    )
    model = proposal.applied(scenario)
    require_usable(model)
    names = (kind.name for kind in found.demand.types)
    kinds = dict(reversed(list(zip(found.demand.labels, names, strict=False))))
    replayed = replay(model, late, kinds, parameters.seed, deadline)
    whole = score(replayed, np.arange(len(replayed.log)))
    parts = report.breakdowns_of(model, replayed)
    first, last = (str(late.date_of(day)) for day in late.days[[0, -1]])
    return Result(
        study="back-test",
        title="Back-test: simulated against recorded response times",
        summary=report.verdict(whole, parts),
        data={
            **_data(whole),
            "verdict": report.grade(whole),
            "first_day": first,
            "last_day": last,
            "replayed_calls": replayed.replayed,
            "runs": len(replayed.simulated),
            **{one.key: {name: _data(s) for name, s in one.scores.items()} for one in parts},
            "calibration": data_of(model, found),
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
            f"Calibrated on {found.cover.first} to {found.cover.last}. The calls of {first} to "
            f"{last} were replayed {counted(len(replayed.simulated), 'time')} under today's plan, "
            "with their recorded times, places, priorities, units and work. Their recorded delays "
            "and drives were not used.",
            *["It was stopped early, so the simulated times are less certain."] * replayed.stopped,
            *_left_out(late, replayed),
            *(f"Warning: {text}" for text in found.changes.warnings),
            *found.changes.notes,
            *source.notes,
        ),
    )


def _split(log: Log, replay_from: str | None) -> tuple[Log, Log]:
    first, last = int(log.days[0]), int(log.days[-1])
    day = (
        (date.fromisoformat(replay_from) - log.monday).days
        if replay_from
        else (first + last + 2) // 2
    )
    if not first < day <= last:
        raise InputError(
            "A back-test needs days to calibrate on, and later ones to replay. The calls run from "
            f"{log.date_of(first)} to {log.date_of(last)}: "
            + ("replay from a day in between." if first < last else "use a longer period.")
        )
    return log.only(log.days < day), log.only(log.days >= day)


def _left_out(late: Log, replayed: Replay) -> list[str]:
    notes = []
    if others := replayed.replayed - len(replayed.log):
        notes.append(
            f"Replayed to keep the units busy, but not compared: {counted(others, 'call')} left "
            "out by the filter or with no arrival on record."
        )
    if unplaced := len(late) - replayed.replayed:
        notes.append(f"Neither replayed nor compared: {counted(unplaced, 'call')} in no zone.")
    return notes


def _data(one: Score) -> dict[str, Any]:
    return {
        "calls": one.calls,
        "recorded": one.recorded,
        "simulated": {key: number(value) for key, value in one.simulated.items()},
        "differences": {key: number(one.error(key)) for key in (MEDIAN, P90)},
        "intervals": {key: list(ends) for key, ends in one.intervals.items()},
    }
