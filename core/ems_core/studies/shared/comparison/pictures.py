"""The charts and map layers of a comparison."""

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.results.parts import Chart, FollowUp, Layer, Series
from ems_core.scenario.week import DAYS, HOURS
from ems_core.studies.shared import evidence
from ems_core.studies.shared.comparison.verdict import MEASURES, Contest, Entry
from ems_core.studies.shared.operating import CallsParameters, PolicyParameters

_MAPPED = ("late_share", "mean_response_minutes")


def charts_of(contest: Contest, parameters: CallsParameters) -> tuple[Chart, ...]:
    curve = evidence.charts_of({entry.name: entry.measures for entry in contest.entries})[0]
    by_hour = _by_hour(contest) if parameters.replay or _has_rhythm(contest) else ()
    return _price(contest, parameters), _bars(contest), curve, *by_hour


def _price(contest: Contest, parameters: CallsParameters) -> Chart:
    def point(entry: Entry) -> Series:
        x, y = (np.array([entry.measures.value(key)]) for key in ("moves_per_day", contest.key))
        series = evidence.series(entry.name, x, y)
        elsewhere = entry.given.scenario or entry.given.units
        if elsewhere or not series.x:
            return series
        return series.changed(follow_ups=[_follow_up(entry, parameters)])

    label, form = MEASURES[contest.key]
    return Chart(
        title="Gain and cost",
        kind="points",
        x_label="Move-ups per day",
        y_label=label,
        y_format=form,
        series=tuple(map(point, contest.entries)),
    )


def _bars(contest: Contest) -> Chart:
    """Names each plan, which marks in black and white cannot do for many."""
    label, form = MEASURES[contest.key]
    values = np.array([entry.measures.value(contest.key) for entry in contest.ranking])
    return Chart(
        title=f"{label}, best first",
        kind="bar",
        x_label="Plan",
        y_label=label,
        y_format=form,
        categories=tuple(entry.name for entry in contest.ranking),
        series=(evidence.series(label, np.arange(float(len(values))), values),),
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
    def chart(title: str, x_label: str, merge: Floats, days: tuple[str, ...] = ()) -> Chart:
        x = np.arange(float(len(merge)))
        return Chart(
            title=title,
            kind="line",
            x_label=x_label,
            y_label="Calls reached late",
            x_format="count",
            y_format="share",
            categories=days,
            series=tuple(
                evidence.series(entry.name, x, entry.measures.by("hour", "late_share", merge))
                for entry in contest.entries
            ),
        )

    by_day = np.repeat(np.eye(len(DAYS)), 24, axis=1)
    return (
        chart("Late by hour of the day", "Hour", evidence.BY_HOUR_OF_DAY),
        chart("Late by day of the week", "Day", by_day, tuple(day[:3] for day in DAYS)),
        chart("Late by hour of the week", "Hours from Monday 00:00", np.eye(HOURS)),
    )


def zones_of(contest: Contest) -> tuple[str, ...]:
    """The zones of every plan, as variants may have others."""
    return tuple(dict.fromkeys(z.id for entry in contest.entries for z in entry.scenario.zones))


def layers_of(contest: Contest, zones: tuple[str, ...]) -> tuple[Layer, ...]:
    """For each measure, the plans on one scale and their changes on another. Best first."""

    def by_zone(entry: Entry, key: str) -> Floats:
        rows = [entry.scenario.zone_index.get(zone, -1) for zone in zones]
        return np.append(entry.measures.by("zone", key), np.nan)[rows]

    layers = []
    for key in _MAPPED:
        label, form = MEASURES[key]
        values = {entry: by_zone(entry, key) for entry in contest.ranking}
        layers += [
            Layer(
                title=f"{label}: {entry.name}",
                format=form,
                values=evidence.numbers(own.round(5)),
                scale=key,
            )
            for entry, own in values.items()
        ]
        changes = {entry: own - values[contest.baseline] for entry, own in values.items()}
        layers += [
            Layer(
                title=f"Change in {label.lower()}: {entry.name}",
                format="points" if form == "share" else form,
                values=evidence.numbers(change.round(5)),
                scale=f"change in {key}",
            )
            for entry, change in changes.items()
            if entry is not contest.baseline and np.isfinite(change).any()
        ]
    return tuple(layers)
