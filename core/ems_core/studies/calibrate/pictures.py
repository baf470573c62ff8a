"""Each fit, drawn over its data."""

import numpy as np

from ems_core.base.arrays import Ints
from ems_core.history.calibrate.demand import DemandFit
from ems_core.history.calibrate.durations import DurationFit, share_within
from ems_core.history.calibrate.fit import Calibration
from ems_core.history.calibrate.response import Drives, Turnout
from ems_core.results.parts import Chart, Layer
from ems_core.scenario.week import HOURS
from ems_core.studies.shared.evidence import numbers, series

DURATIONS = {
    "response.delay": "Random pre-travel delay",
    "work.on_scene": "Time on scene",
    "work.handover": "Handover at hospital",
}
_CHART_KEYS = {
    "response.delay": "pre_travel_delay",
    "work.on_scene": "time_on_scene",
    "work.handover": "handover",
}


def charts_of(found: Calibration) -> tuple[Chart, ...]:
    charts = [_week(found.demand)]
    charts += [_duration(setting, fit) for setting, fit in found.changes.durations.items()]
    if found.drives:
        charts.append(_drives(found.drives))
    if found.turnout and found.turnout.jobs.any():
        charts.append(_turnout(found.turnout))
    if "demand.sizes" in found.changes.settings:
        charts.append(_sizes(found.demand.sizes))
    return tuple(charts)


def layers_of(found: Calibration) -> tuple[Layer, ...]:
    maps = (
        ("calls_per_week_recorded", "Calls a week, recorded", found.demand.recorded_zones),
        ("calls_per_week_fitted", "Calls a week, fitted", found.demand.zones),
    )
    return tuple(
        Layer(
            key=key,
            title=title,
            format="number",
            values=numbers(7 * calls / found.cover.days),
            scale="calls",
        )
        for key, title, calls in maps
        if len(calls)
    )


def _week(demand: DemandFit) -> Chart:
    days = np.arange(HOURS) / 24
    return Chart(
        key="calls_by_hour_of_week",
        title="Calls through the week",
        kind="line",
        x_label="Days from Monday 00:00",
        y_label="Calls per hour",
        series=(
            series("Fitted", days, demand.rates),
            series("Recorded", days, demand.recorded_rates),
        ),
    )


def _turnout(turnout: Turnout) -> Chart:
    order = np.argsort(turnout.minutes)
    order = order[turnout.jobs[order] > 0]
    ranks = np.arange(1, len(order) + 1, dtype=np.float64)
    return Chart(
        key="turnout_by_station",
        title="Turnout by station",
        kind="points",
        x_label="Stations, fastest first",
        y_label="Median turnout (min)",
        x_format="count",
        series=(
            series("Fitted", ranks, turnout.minutes[order]),
            series("Recorded", ranks, turnout.recorded[order]),
        ),
    )


def _sizes(calls: Ints) -> Chart:
    return Chart(
        key="units_per_incident",
        title="Units per incident",
        kind="bar",
        x_label="Units that reached the scene",
        y_label="Share of calls",
        y_format="share",
        categories=tuple(str(size + 1) for size in range(len(calls))),
        series=(series("Recorded", np.arange(float(len(calls))), calls / calls.sum()),),
    )


def _duration(setting: str, fit: DurationFit) -> Chart:
    marks = np.linspace(0, max(float(np.quantile(fit.minutes, 0.99)), 0.1), 120)
    return Chart(
        key=_CHART_KEYS[setting],
        title=DURATIONS[setting],
        kind="line",
        x_label="Minutes",
        y_label="Share that took no longer",
        y_format="share",
        series=(
            series("Fitted", marks, share_within(fit.duration.quantiles(2_000), marks)),
            series("Recorded", marks, share_within(fit.minutes, marks)),
        ),
    )


def _drives(drives: Drives) -> Chart:
    bands = np.array_split(np.argsort(drives.km), int(np.clip(len(drives.km) // 40, 2, 25)))
    km, expected, minutes = (
        np.array([np.median(values[band]) for band in bands])
        for values in (drives.km, drives.expected, drives.minutes)
    )
    return Chart(
        key="driving_by_distance",
        title="Driving time by distance",
        kind="line",
        x_label="Straight line from the station (km)",
        y_label="Median drive (min)",
        series=(
            series("Fitted" if drives.fitted else "The scenario's", km, expected),
            series("Recorded", km, minutes),
        ),
    )
