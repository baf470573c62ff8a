"""A back-test's verdict, tables, charts and maps."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.words import Format, counted, listed, show, show_interval
from ems_core.history.backtest.replay import Replay
from ems_core.history.backtest.scores import (
    CLOSE,
    FEWEST_JUDGED,
    LATE,
    MEDIAN,
    P90,
    Score,
    hours_of_day,
    medians_by,
    scores_by,
    service_areas,
)
from ems_core.history.calibrate.days import Cover
from ems_core.history.calibrate.durations import share_within
from ems_core.history.calibrate.log import Log
from ems_core.results.parts import Cell, Chart, Figure, Layer, Table
from ems_core.results.tabulate import column, table_of
from ems_core.scenario import Scenario
from ems_core.studies.shared.evidence import number, numbers, series

MEASURES: dict[str, tuple[str, Format]] = {
    MEDIAN: ("Median response", "minutes"),
    P90: ("90% reached within", "minutes"),
    LATE: ("Calls reached late", "share"),
}
_FEWEST_MAPPED = 3
_BLOCK_HOURS = 4


@dataclass(frozen=True)
class Breakdown:
    key: str  # of its table, and in JSON
    group_key: str  # of that table's first column
    label: str
    scores: dict[str, Score]  # by the group's name

    @property
    def data(self) -> dict[str, Any]:
        return {name: score_data(score) for name, score in self.scores.items()}


def score_data(one: Score) -> dict[str, Any]:
    return {
        "calls": one.calls,
        "recorded": one.recorded,
        "simulated": {key: number(value) for key, value in one.simulated.items()},
        "differences": {key: number(one.error(key)) for key in (MEDIAN, P90)},
        "intervals": {key: list(ends) for key, ends in one.intervals.items()},
    }


def breakdowns_of(scenario: Scenario, replay: Replay) -> list[Breakdown]:
    """Zones are too small to judge one by one, so they are joined into stations' areas."""
    log = replay.log
    blocks = [f"{h:02}:00-{h + _BLOCK_HOURS:02}:00" for h in range(0, 24, _BLOCK_HOURS)]
    stations = [station.label for station in scenario.stations]
    if len(set(stations)) < len(stations):
        stations = [f"{station.label} ({station.id})" for station in scenario.stations]
    groupings = (
        ("by_priority", "priority", "Priority", log.priorities, log.priority_names),
        ("by_hour", "time_of_day", "Time of day", hours_of_day(replay) // _BLOCK_HOURS, blocks),
        ("by_area", "station", "Service area", service_areas(scenario, replay), stations),
    )
    breakdowns = []
    for key, group_key, label, groups, names in groupings:
        scores = {names[group]: score for group, score in scores_by(replay, groups).items()}
        breakdowns.append(Breakdown(key, group_key, label, scores))
    return breakdowns


def verdict(whole: Score, breakdowns: list[Breakdown]) -> str:
    def against(key: str) -> str:
        pair = (show(one[key], "minutes") for one in (whole.simulated, whole.recorded))
        return f"{' against a recorded '.join(pair)} ({_signed(whole.error(key))})"

    errors = [whole.error(MEDIAN), whole.error(P90)]
    lean = "hopeful" if max(errors, key=abs) < 0 else "gloomy"
    opening = {
        "close": f"The model is within {CLOSE:.0%} of what happened",
        "rough": f"The model is too {lean}: use it to compare plans, not to promise response times",
        "off": f"The model is far too {lean}, so do not rely on it yet",
    }[whole.grade]
    parts = [one.label.lower() for one in breakdowns if len(one.scores) > 1 and _off(one)]
    weaker = f" It is less sure by {listed(parts)}: see the notes." if parts else ""
    return (
        f"{opening}. On {whole.calls:,} calls that it had not seen, it reaches half within "
        f"{against(MEDIAN)}, and 90% within {against(P90)}.{weaker}"
    )


def findings(whole: Score, breakdowns: list[Breakdown]) -> list[str]:
    notes = []
    low, high = whole.intervals[LATE]
    if not low <= whole.simulated[LATE] <= high:
        notes.append(
            f"The simulated late share, {show(whole.simulated[LATE], 'share')}, is further from "
            f"the recorded {show(whole.recorded[LATE], 'share')} than the luck of these calls "
            "explains. Trust differences between plans more than the share itself."
        )
    low, high = whole.intervals[P90]
    if high - low > 2 * CLOSE * whole.recorded[P90]:
        notes.append(
            "So few calls were replayed that luck alone can move the 90th percentile by over "
            f"{CLOSE:.0%}. Use a longer period."
        )
    for one in breakdowns:
        if len(one.scores) > 1 and (off := _off(one)):
            judged = sum(score.calls >= FEWEST_JUDGED for score in one.scores.values())
            notes.append(
                f"By {one.label.lower()}, the median is off by over {CLOSE:.0%}, and by more than "
                f"chance, in {len(off)} of the {judged} with enough calls to tell: {listed(off)}."
            )
    return notes


def replay_notes(calibrated_on: Cover, late: Log, replay: Replay) -> list[str]:
    first, last = map(late.date_of, late.days[[0, -1]])
    notes = [
        f"Calibrated on {calibrated_on.first} to {calibrated_on.last}. The calls of {first} to "
        f"{last} were replayed {counted(len(replay.simulated), 'time')} under today's plan, "
        "with their recorded times, places, priorities, units and work. Their recorded delays "
        "and drives were not used."
    ]
    if replay.stopped:
        notes.append("It was stopped early, so the simulated times are less certain.")
    if others := replay.replayed - len(replay.log):
        notes.append(
            f"Replayed to keep the units busy, but not compared: {counted(others, 'call')} left "
            "out by the filter or with no arrival on record."
        )
    if unplaced := len(late) - replay.replayed:
        notes.append(f"Neither replayed nor compared: {counted(unplaced, 'call')} in no zone.")
    return notes


def figures_of(whole: Score) -> tuple[Figure, ...]:
    figures = []
    for key, heading in ((MEDIAN, "Median"), (P90, "90th percentile")):
        label = MEASURES[key][0]
        figures += [
            Figure(
                key=f"{key}_simulated",
                label=f"{label}, simulated",
                heading=f"{heading}, simulated",
                value=number(whole.simulated[key]),
                format="minutes",
            ),
            Figure(
                key=f"{key}_recorded",
                label=f"{label}, recorded",
                heading=f"{heading}, recorded",
                value=whole.recorded[key],
                format="minutes",
                interval=whole.intervals[key],
            ),
        ]
    return tuple(figures)


def tables_of(whole: Score, breakdowns: list[Breakdown]) -> tuple[Table, ...]:
    return (_overall(whole), *(_by_group(one) for one in breakdowns if len(one.scores) > 1))


def _overall(whole: Score) -> Table:
    columns = [
        column("measure", "Measure"),
        column("simulated", "Simulated"),
        column("recorded", "Recorded"),
        column("recorded_interval", "Recorded, 95% interval"),
        column("difference", "Difference"),
    ]
    rows = []
    for key, (label, form) in MEASURES.items():
        simulated, recorded = whole.simulated[key], whole.recorded[key]
        gap = show(simulated - recorded, "points") if key == LATE else _signed(whole.error(key))
        interval = show_interval(whole.intervals[key], form)
        rows.append((label, show(number(simulated), form), show(recorded, form), interval, gap))
    return table_of("simulated_against_recorded", "Simulated against recorded", columns, rows)


def _by_group(breakdown: Breakdown) -> Table:
    columns = [column(breakdown.group_key, breakdown.label), column("calls", "Calls", "count")]
    for key, name in ((MEDIAN, "Median"), (P90, "90%"), (LATE, "Late")):
        form = MEASURES[key][1]
        columns.append(column(f"{key}_simulated", f"{name}, simulated", form))
        columns.append(column(f"{key}_recorded", f"{name}, recorded", form))
    rows: list[tuple[Cell, ...]] = []
    for name, score in breakdown.scores.items():
        values = (side[key] for key in MEASURES for side in (score.simulated, score.recorded))
        rows.append((name, score.calls, *numbers(values)))
    title = f"By {breakdown.label.lower()}"
    return table_of(breakdown.key, title, columns, rows, detail=breakdown.key == "by_area")


def charts_of(scenario: Scenario, replay: Replay) -> tuple[Chart, ...]:
    sides, hours = _sides(replay), hours_of_day(replay)
    marks = np.linspace(0, 1.1 * np.quantile(replay.recorded, 0.98), 150)
    return (
        Chart(
            key="share_reached",
            title="Response times",
            kind="line",
            x_label="Minutes",
            y_label="Share of calls reached",
            y_format="share",
            x_mark=scenario.settings.response.target_minutes,
            series=tuple(
                series(name, marks, share_within(np.sort(minutes, axis=None), marks))
                for name, minutes in sides.items()
            ),
        ),
        Chart(
            key="response_by_hour_of_day",
            title="Median response by hour",
            kind="line",
            x_label="Hour of the day",
            y_label="Median response (min)",
            x_format="count",
            series=tuple(
                series(name, np.arange(24.0), medians_by(minutes, hours, 24, _FEWEST_MAPPED))
                for name, minutes in sides.items()
            ),
        ),
    )


def layers_of(scenario: Scenario, replay: Replay) -> tuple[Layer, ...]:
    zones, size = replay.log.zones, len(scenario.zones)
    maps = (
        ("median_response_minutes_simulated", "Median response, simulated", replay.simulated),
        ("median_response_minutes_recorded", "Median response, recorded", replay.recorded),
    )
    return tuple(
        Layer(
            key=key,
            title=title,
            format="minutes",
            values=numbers(medians_by(minutes, zones, size, _FEWEST_MAPPED)),
            scale="response",
        )
        for key, title, minutes in maps
    )


def _sides(replay: Replay) -> dict[str, Floats]:
    return {"Simulated": replay.simulated, "Recorded": replay.recorded}


def _off(breakdown: Breakdown) -> list[str]:
    off = [(name, score.error(MEDIAN)) for name, score in breakdown.scores.items() if score.is_off]
    return [f"{name} ({_signed(error)})" for name, error in sorted(off, key=lambda o: -abs(o[1]))]


def _signed(error: float) -> str:
    return f"{error:+.1%}" if np.isfinite(error) else "–"
