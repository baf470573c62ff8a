"""Recorded response times as curves."""

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.vocabulary import say
from ems_core.history.calibrate.durations import share_within
from ems_core.history.model import WEEK_HOURS, Records, hour_of_week
from ems_core.history.performance import Responses, Summary, incidents_per_hour
from ems_core.results.parts import Chart, Series
from ems_core.studies.history.report import P90_HEADING, P90_LABEL

_WEEK_AXIS = "Hours from Monday 00:00"
_MOST_PRIORITIES = 5


def charts_of(records: Records, responses: Responses, target: float | None) -> tuple[Chart, ...]:
    if not np.isfinite(responses.minutes).any():
        return (_rate_chart(records),)
    hours = hour_of_week(records.incidents.received)
    day, week = responses.by(hours % 24, 24), responses.by(hours, WEEK_HOURS)
    return (
        _reached_chart(records, responses.minutes, target),
        _response_chart("response_by_hour_of_day", "day", "Hour", day),
        _response_chart("response_by_hour_of_week", "week", _WEEK_AXIS, week),
        _rate_chart(records),
    )


def _reached_chart(records: Records, minutes: Floats, target: float | None) -> Chart:
    timed, priority = np.isfinite(minutes), records.incidents.priority
    groups = {say("All {incidents}"): timed}
    sizes = np.bincount(priority.codes[timed])
    if np.count_nonzero(sizes) > 1:
        for code in sorted(np.argsort(-sizes)[:_MOST_PRIORITIES]):
            if code and sizes[code]:
                groups[f"Priority {priority.names[code]}"] = timed & (priority.codes == code)
    x = np.linspace(0, max(np.percentile(minutes[timed], 97), 1.2 * (target or 1)), 120)
    return Chart(
        key="share_reached",
        title=say("Share of {incidents} reached"),
        kind="line",
        x_label="Response time",
        y_label="Reached within that time",
        x_format="minutes",
        y_format="share",
        series=tuple(
            Series(label=label, x=x.tolist(), y=share_within(np.sort(minutes[own]), x).tolist())
            for label, own in groups.items()
        ),
        x_mark=target,
    )


def _response_chart(key: str, period: str, axis: str, summary: Summary) -> Chart:
    return Chart(
        key=key,
        title=f"Response by hour of the {period}",
        kind="line",
        x_label=axis,
        y_label="Response time",
        x_format="count",
        y_format="minutes",
        series=(
            _by_hour("Median", summary.median),
            _by_hour(P90_LABEL, summary.p90, say(P90_HEADING)),
        ),
    )


def _rate_chart(records: Records) -> Chart:
    return Chart(
        key="incidents_by_hour_of_week",
        title=say("{Incidents} by hour of the week"),
        kind="line",
        x_label=_WEEK_AXIS,
        y_label=say("{Incidents} an hour"),
        x_format="count",
        series=(_by_hour(say("{Incidents}"), incidents_per_hour(records)),),
    )


def _by_hour(label: str, values: Floats, heading: str = "") -> Series:
    known = np.flatnonzero(np.isfinite(values))
    return Series(label=label, heading=heading, x=known.tolist(), y=values[known].tolist())
