"""The charts and map layers of a comparison."""

from collections.abc import Iterable, Iterator

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.vocabulary import say
from ems_core.results.parts import Chart, FollowUp, Layer, Series
from ems_core.scenario.week import DAYS, HOURS
from ems_core.studies.shared import evidence
from ems_core.studies.shared.comparison.labels import measure_column
from ems_core.studies.shared.comparison.verdict import Contest, Entry
from ems_core.studies.shared.operating import CallsParameters, PolicyParameters

_MAPPED = ("late_share", "mean_response_minutes")


def charts_of(contest: Contest, parameters: CallsParameters) -> tuple[Chart, ...]:
    by_hour = _by_hour(contest) if parameters.replay or _has_rhythm(contest) else ()
    return _price(contest, parameters), _bars(contest), late_curve(contest.entries), *by_hour


def late_curve(entries: Iterable[Entry]) -> Chart:
    charts = evidence.charts_of({entry.name: entry.measures for entry in entries})
    return next(chart for chart in charts if chart.key == "late_at_any_target")


def _series(entry: Entry, x: Floats, y: Floats) -> Series:
    return evidence.series(entry.name, x, y, key="today" if entry.is_named_today else "")


def _price(contest: Contest, parameters: CallsParameters) -> Chart:
    def point(entry: Entry) -> Series:
        x, y = (np.array([entry.measures.value(key)]) for key in ("moves_per_day", contest.key))
        series = _series(entry, x, y)
        elsewhere = entry.given.scenario or entry.given.units
        if elsewhere or not series.x:
            return series
        return series.changed(follow_ups=[_follow_up(entry, parameters)])

    measure = measure_column(contest.key)
    return Chart(
        key="gain_and_cost",
        title="Gain and cost",
        kind="points",
        x_label=say("{Move_ups} per day"),
        y_label=measure.label,
        y_heading=measure.heading,
        y_format=measure.format,
        series=tuple(map(point, contest.entries)),
    )


def _bars(contest: Contest) -> Chart:
    """Names each plan, which marks in black and white cannot do for many."""
    measure = measure_column(contest.key)
    values = np.array([entry.measures.value(contest.key) for entry in contest.ranking])
    bars = evidence.series(measure.label, np.arange(float(len(values))), values)
    return Chart(
        key="by_plan",
        title=f"{measure.label}, best first",
        heading=f"{measure.heading}, best first" if measure.heading else "",
        kind="bar",
        x_label="Plan",
        y_label=measure.label,
        y_heading=measure.heading,
        y_format=measure.format,
        categories=tuple(entry.name for entry in contest.ranking),
        series=(bars.changed(heading=measure.heading),),
    )


def _follow_up(entry: Entry, parameters: CallsParameters) -> FollowUp:
    """The plan by itself, with the very tables that were compared, ready to print."""
    given = entry.given
    if entry.plan.tables:
        given = given.changed(relocation=None, table=entry.plan.tables)
    settings = given.model_dump(mode="json", include=set(PolicyParameters.model_fields))
    settings |= parameters.model_dump(mode="json", include=set(CallsParameters.model_fields))
    return FollowUp(label=entry.name, study="simulate", parameters=settings)


def _has_rhythm(contest: Contest) -> bool:
    """Without one, every hour is alike and a chart by hour would show only noise."""
    return any(
        entry.scenario.settings.demand.by_hour
        or entry.scenario.settings.travel.by_hour
        or any(unit.shift for unit in entry.scenario.fleet)
        or any(table.period for table in entry.plan.tables)
        for entry in contest.entries
    )


def _by_hour(contest: Contest) -> tuple[Chart, ...]:
    def chart(
        key: str, title: str, x_label: str, merge: Floats, days: tuple[str, ...] = ()
    ) -> Chart:
        x = np.arange(float(len(merge)))
        return Chart(
            key=key,
            title=title,
            kind="line",
            x_label=x_label,
            y_label=say("{Calls} reached late"),
            x_format="count",
            y_format="share",
            categories=days,
            series=tuple(
                _series(entry, x, entry.measures.by("hour", "late_share", merge))
                for entry in contest.entries
            ),
        )

    days = tuple(day[:3] for day in DAYS)
    by_day = np.repeat(np.eye(len(DAYS)), 24, axis=1)
    return (
        chart("late_by_hour", "Late by hour of the day", "Hour", evidence.BY_HOUR_OF_DAY),
        chart("late_by_day", "Late by day of the week", "Day", by_day, days),
        chart(
            "late_by_hour_of_week",
            "Late by hour of the week",
            "Hours from Monday 00:00",
            np.eye(HOURS),
        ),
    )


def zones_of(contest: Contest) -> tuple[str, ...]:
    """The zones of every plan, as variants may have others."""
    return tuple(dict.fromkeys(z.id for entry in contest.entries for z in entry.scenario.zones))


def layers_of(contest: Contest, zones: tuple[str, ...], best: int | None = None) -> list[Layer]:
    """Of every plan, or of the baseline and the `best` few. Best first."""
    leading = contest.ranking[:best]
    shown = [entry for entry in contest.ranking if entry in leading or entry is contest.baseline]
    return [layer for key in _MAPPED for layer in _layers(contest, shown, zones, key)]


def _layers(
    contest: Contest, shown: list[Entry], zones: tuple[str, ...], key: str
) -> Iterator[Layer]:
    """The plans on one scale, and their changes on another."""
    measure = measure_column(key)
    values = {entry: _by_zone(entry, zones, key) for entry in shown}
    for entry, own in values.items():
        yield Layer(
            key=f"{key}_{_suffix(contest, entry)}",
            title=f"{measure.label}: {entry.name}",
            format=measure.format,
            values=evidence.numbers(own.round(5)),
            scale=key,
        )
    for entry, own in values.items():
        change = own - values[contest.baseline]
        if entry is not contest.baseline and np.isfinite(change).any():
            yield Layer(
                key=f"change_in_{key}_{_suffix(contest, entry)}",
                title=f"Change in {measure.label.lower()}: {entry.name}",
                format="points" if measure.format == "share" else measure.format,
                values=evidence.numbers(change.round(5)),
                scale=f"change in {key}",
            )


def _by_zone(entry: Entry, zones: tuple[str, ...], key: str) -> Floats:
    rows = [entry.scenario.zone_index.get(zone, -1) for zone in zones]
    return np.append(entry.measures.by("zone", key), np.nan)[rows]


def _suffix(contest: Contest, entry: Entry) -> str:
    """Plans count from 1 as the JSON lists them, so that a key does not depend on who wins."""
    if entry is contest.baseline and entry.given.is_today:
        return "today"
    return str(contest.entries.index(entry) + 1)
