"""A back-test's verdict, tables, charts and maps."""

from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.words import Format, listed, show, show_interval
from ems_core.history.backtest.replay import Replay
from ems_core.history.backtest.scores import (
    CLOSE,
    FEWEST_JUDGED,
    LATE,
    MEDIAN,
    P90,
    ROUGH,
    Score,
    medians_by,
    scores_by,
)
from ems_core.history.calibrate.durations import share_within
from ems_core.results.parts import Cell, Chart, Figure, Layer, Table
from ems_core.results.tabulate import table_of
from ems_core.scenario import Scenario
from ems_core.studies.shared.evidence import number, numbers, series
from ems_core.travel.legs import station_minutes

MEASURES: dict[str, tuple[str, Format]] = {
    MEDIAN: ("Median response", "minutes"),
    P90: ("90% reached within", "minutes"),
    LATE: ("Calls reached late", "share"),
}
_FEWEST_MAPPED = 3
_BLOCK_HOURS = 4


@dataclass(frozen=True)
class Breakdown:
    key: str
    label: str
    scores: dict[str, Score]  # by the group's name


def breakdowns_of(scenario: Scenario, replay: Replay) -> list[Breakdown]:
    """Zones are too small to judge one by one, so they are joined into stations' areas."""
    log, opened = replay.log, np.flatnonzero(scenario.capacities > 0)
    areas = opened[station_minutes(scenario)[opened].argmin(axis=0)][log.zones]
    blocks = [f"{h:02}:00-{h + _BLOCK_HOURS:02}:00" for h in range(0, 24, _BLOCK_HOURS)]
    stations = [station.label for station in scenario.stations]
    if len(set(stations)) < len(stations):
        stations = [f"{station.label} ({station.id})" for station in scenario.stations]
    groupings = (
        ("by_priority", "Priority", log.priorities, log.priority_names),
        ("by_hour", "Time of day", _hours(replay) // _BLOCK_HOURS, blocks),
        ("by_area", "Service area", areas, stations),
    )
    return [
        Breakdown(key, label, {names[n]: one for n, one in scores_by(replay, groups).items()})
        for key, label, groups, names in groupings
    ]


def grade(whole: Score) -> str:
    return "close" if whole.worst <= CLOSE else "rough" if whole.worst <= ROUGH else "off"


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
    }[grade(whole)]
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


def figures_of(whole: Score) -> tuple[Figure, ...]:
    figures = []
    for key, name in ((MEDIAN, "Median response"), (P90, "90% reached within")):
        simulated, recorded = number(whole.simulated[key]), whole.recorded[key]
        figures += [
            Figure(label=f"{name}, simulated", value=simulated, format="minutes"),
            Figure(
                label=f"{name}, recorded",
                value=recorded,
                format="minutes",
                interval=whole.intervals[key],
            ),
        ]
    return tuple(figures)


def tables_of(whole: Score, breakdowns: list[Breakdown]) -> tuple[Table, ...]:
    rows: list[tuple[Cell, ...]] = [
        (
            label,
            show(number(whole.simulated[key]), form),
            show(whole.recorded[key], form),
            show_interval(whole.intervals[key], form),
            show(whole.simulated[key] - whole.recorded[key], "points")
            if key == LATE
            else _signed(whole.error(key)),
        )
        for key, (label, form) in MEASURES.items()
    ]
    heads = ("Measure", "Simulated", "Recorded", "Recorded, 95% interval", "Difference")
    tables = [table_of("Simulated against recorded", dict.fromkeys(heads, "text"), rows)]
    for one in breakdowns:
        columns: dict[str, Format] = {one.label: "text", "Calls": "count"}
        for name, (_, form) in zip(("Median", "90%", "Late"), MEASURES.values(), strict=True):
            columns |= {f"{name}, simulated": form, f"{name}, recorded": form}
        rows = [
            (name, s.calls, *numbers(x[key] for key in MEASURES for x in (s.simulated, s.recorded)))
            for name, s in one.scores.items()
        ]
        if len(rows) > 1:
            tables.append(
                table_of(f"By {one.label.lower()}", columns, rows, detail=one.key == "by_area")
            )
    return tuple(tables)


def charts_of(scenario: Scenario, replay: Replay) -> tuple[Chart, ...]:
    sides, hours = _sides(replay), _hours(replay)
    marks = np.linspace(0, 1.1 * np.quantile(replay.recorded, 0.98), 150)
    return (
        Chart(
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
    return tuple(
        Layer(
            title=f"Median response, {name.lower()}",
            format="minutes",
            values=numbers(medians_by(minutes, zones, size, _FEWEST_MAPPED)),
            scale="response",
        )
        for name, minutes in _sides(replay).items()
    )


def _sides(replay: Replay) -> dict[str, Floats]:
    return {"Simulated": replay.simulated, "Recorded": replay.recorded}


def _hours(replay: Replay) -> Ints:
    return (replay.log.minutes // 60 % 24).astype(np.int64)


def _off(breakdown: Breakdown) -> list[str]:
    off = [(name, score.error(MEDIAN)) for name, score in breakdown.scores.items() if score.is_off]
    return [f"{name} ({_signed(error)})" for name, error in sorted(off, key=lambda o: -abs(o[1]))]


def _signed(error: float) -> str:
    return f"{error:+.1%}" if np.isfinite(error) else "–"
