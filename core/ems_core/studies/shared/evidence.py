"""What a simulation shows, as the parts of a result."""

from collections.abc import Iterable, Mapping
from math import isfinite
from typing import Any

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.vocabulary import say
from ems_core.base.words import Format, counted, is_range, show, show_interval
from ems_core.results.parts import Cell, Chart, Column, Figure, Layer, Series, Table
from ems_core.results.tabulate import column, table_of
from ems_core.scenario import Scenario
from ems_core.scenario.operation import call_types
from ems_core.scenario.week import HOURS
from ems_core.simulation.calls import priorities_of
from ems_core.simulation.measures.summary import Estimate, Measures
from ems_core.simulation.measures.tallies import UNIT_CALLS, UNIT_KM, UNIT_MOVES
from ems_core.simulation.runs import Effort
from ems_core.studies.shared.wording import TODAY
from ems_core.travel.legs import estimate_notes

Named = Mapping[str, Measures]  # by the name of the plan
# Labels are templates.
HEADLINES: dict[str, tuple[str, Format]] = {
    "late_share": ("{Calls} reached late", "share"),
    "mean_response_minutes": ("Mean response", "minutes"),
    "p90_response_minutes": ("90% reached within", "minutes"),
    "moves_per_day": ("{Move_ups} per day", "rate"),
}
OF_MACHINES: dict[str, tuple[str, Format]] = {  # in service networks only
    "availability": ("Machine availability", "share"),
    "machines_down": ("Mean machines down", "number"),
    "minutes_beyond_target": ("Mean time beyond target", "minutes"),
}
_KEYS = (
    *HEADLINES,
    "median_response_minutes",
    "busy_fraction",
    "moves_per_call",
    "waited_share",
    "lost_share",
)
BY_HOUR_OF_DAY = np.tile(np.eye(24), HOURS // 24)


def number(value: float) -> float | None:
    return float(value) if isfinite(value) else None


def numbers(values: Iterable[float]) -> tuple[float | None, ...]:
    return tuple(map(number, values))


def interval(estimate: Estimate) -> tuple[float, float] | None:
    return (estimate.low, estimate.high) if isfinite(estimate.low + estimate.high) else None


def series(label: str, x: Floats, y: Floats, key: str = "") -> Series:
    known = np.isfinite(y)
    return Series(key=key, label=label, x=x[known].tolist(), y=y[known].tolist())


def plan_series(name: str, x: Floats, y: Floats) -> Series:
    """Today's plan has a key, which gives it the same colour in every chart."""
    return series(name, x, y, key="today" if name == TODAY else "")


def headlines_of(*measured: Measures) -> dict[str, tuple[str, Format]]:
    networks = all(measures.scenario.is_maintenance for measures in measured)
    return HEADLINES | OF_MACHINES if networks else HEADLINES


def data_of(measures: Measures) -> dict[str, Any]:
    """The JSON of `simulate`."""
    estimates = {key: measures.estimate(key) for key in (*_KEYS, *headlines_of(measures))}
    priorities = map(str, priorities_of(measures.scenario))
    late = numbers(measures.by("priority", "late_share"))
    return {
        "calls": measures.calls,
        **{key: number(estimate.value) for key, estimate in estimates.items()},
        "km_per_day": measures.km_per_day,
        "late_share_by_priority": dict(zip(priorities, late, strict=True)),
        "intervals": {key: list(numbers(estimate[1:])) for key, estimate in estimates.items()},
        "engine_seconds": measures.seconds,
    }


def figures_of(measures: Measures, today: Measures | None) -> tuple[Figure, ...]:
    figures = []
    shown = headlines_of(measures, today or measures)
    for key in (*HEADLINES, *shown.keys() & {"availability"}):
        label, form = shown[key]
        own, other = measures.estimate(key), today.estimate(key) if today else None
        figures.append(
            Figure(
                key=key,
                label=say(label),
                value=number(own.value),
                format=form,
                interval=interval(own),
                today=number(other.value) if other else None,
                today_interval=interval(other) if other else None,
                lower_is_better=None if key == "moves_per_day" else key != "availability",
            )
        )
    return tuple(figures)


def finding(subject: str, measures: Measures, today: Measures | None) -> str:
    """The answer in a sentence. `subject` is like "With this table"."""
    share = measures.value("late_share")
    late = say("{subject}, {share:share} of {calls} are reached late", subject=subject, share=share)
    if today is None:
        mean = number(measures.value("mean_response_minutes"))
        return f"{late}, and the mean response is {show(mean, 'minutes')}."
    moves = measures.value("moves_per_day")
    if moves >= 10:
        price = say("{moves:,.0f} {move_ups} a day", moves=moves)
    elif moves:
        price = say("{moves:,.1f} {move_ups} a day", moves=moves)
    else:
        price = say("no {move_ups}")
    change = measures.minus(today, "late_share")
    verdict = (
        "" if change.excludes_zero or not change.value else " That difference could be chance."
    )
    if change.low > 0:
        verdict = " Today's plan is better."
    return (
        f"{late}, against {show(today.value('late_share'), 'share')} today, with {price}.{verdict}"
    )


def charts_of(plans: Named) -> tuple[Chart, ...]:
    first = next(iter(plans.values()))
    targets = {kind.target_minutes for kind in call_types(first.scenario)}
    marks = (targets - {None}) | (set(first.scenario.target_minutes) if None in targets else set())
    longest = max(np.nan_to_num(measures.percentile(0.995)) for measures in plans.values())
    minutes = np.linspace(0, np.ceil(max(longest, *(1.25 * (mark or 0) for mark in marks))), 121)
    charts = [
        Chart(
            key="late_at_any_target",
            title="Late at any target",
            kind="line",
            x_label="Target (min)",
            y_label=say("{Calls} reached later"),
            y_format="share",
            x_mark=marks.pop() if len(marks) == 1 else None,
            series=tuple(
                plan_series(n, minutes, m.share_later_than(minutes)) for n, m in plans.items()
            ),
        )
    ]
    settings = first.scenario.settings
    if (
        settings.demand.by_hour
        or settings.travel.by_hour
        or any(u.shift for u in first.scenario.fleet)
    ):
        late = {name: m.by("hour", "late_share", BY_HOUR_OF_DAY) for name, m in plans.items()}
        charts.append(
            Chart(
                key="late_by_hour",
                title="Late by hour of the day",
                kind="line",
                x_label="Hour",
                y_label=say("{Calls} reached late"),
                x_format="count",
                y_format="share",
                series=tuple(plan_series(name, np.arange(24.0), y) for name, y in late.items()),
            )
        )
    return tuple(charts)


def layers_of(plans: Named) -> tuple[Layer, ...]:
    def layer(key: str, label: str, form: Format, name: str, values: Floats) -> Layer:
        return Layer(
            key=key + _plan_suffix(list(plans), name),
            title=f"{label}: {name}" if len(plans) > 1 else label,
            format=form,
            values=numbers(values),
            scale=key,
        )

    layers = []
    for key in ("late_share", "mean_response_minutes"):
        label, form = HEADLINES[key]
        for name, measures in plans.items():
            layers.append(layer(key, say(label), form, name, measures.by("zone", key).round(5)))
    for name, measures in plans.items():
        if measures.scenario.is_maintenance:
            down = (1 - measures.availability_by_machine).round(6)
            layers.append(layer("time_down", "Time down", "share", name, down))
    return tuple(layers)


def _plan_suffix(names: list[str], name: str) -> str:
    """The plan that a result is about comes first, and has none."""
    if name == names[0]:
        return ""
    return "_today" if name == TODAY else f"_{names.index(name) + 1}"


def priority_names(scenario: Scenario) -> list[str]:
    return [
        f"{rank}: {', '.join(kind.name for kind in call_types(scenario) if kind.priority == rank)}"
        for rank in priorities_of(scenario)
    ]


def tables_of(measures: Measures, today: Measures | None) -> tuple[Table, ...]:
    scenario = measures.scenario
    levels = [str(level) for level in range(len(scenario.fleet) + 1)]
    tables = [] if today is None else [_changes(measures, today)]
    if scenario.is_maintenance:
        tables.insert(0, _downtime(measures, today))
    if len(priorities_of(scenario)) > 1:
        priority = column("priority", "Priority")
        by_priority = _by(measures, today, "priority", priority, priority_names(scenario))
        tables.append(table_of("by_priority", "By priority", *by_priority))
    available = column("units_available", say("{Units} available"))
    by_level = _by(measures, None, "available", available, levels)
    title = say("By {units} available")
    tables.append(table_of("by_units_available", title, *by_level, detail=True))
    return (*tables, by_unit(measures))


def by_unit(measures: Measures, title: str = "", key: str = "by_unit") -> Table:
    columns = [
        column("unit", say("{Unit}")),
        column("busy_fraction", "Busy", "share"),
        column("calls_per_day", say("{Calls} per day"), "rate", heading=say("{Calls a day|}")),
        column(
            "moves_per_day", say("{Move_ups} per day"), "rate", heading=say("{Move-ups a day|}")
        ),
        column("km_per_day", "Km per day", "rate", heading=say("{Km a day|}")),
    ]
    daily = [measures.per_unit_and_day(what) for what in (UNIT_CALLS, UNIT_MOVES, UNIT_KM)]
    units = zip(measures.scenario.fleet, measures.busy_by_unit, *daily, strict=True)
    rows = ((unit.id, *numbers(row)) for unit, *row in units)
    return table_of(key, title or say("By {unit}"), columns, rows, detail=True)


def _downtime(measures: Measures, today: Measures | None) -> Table:
    rows = []
    for key, (label, form) in OF_MACHINES.items():
        span = interval(measures.estimate(key))
        values = [show(number(one.value(key)), form) for one in (measures, today) if one]
        ends = show_interval(span, form) if span and is_range(span, form) else None
        rows.append((label, values[0], ends, *values[1:]))
    columns = [
        column("measure", "Measure"),
        column("value", "Value"),
        column("interval", "95% interval"),
    ]
    if today is not None:
        columns.append(column("today", "Today"))
    return table_of("downtime", "Downtime", columns, rows)


def _changes(measures: Measures, today: Measures) -> Table:
    rows = []
    for key, (label, form) in headlines_of(measures, today).items():
        change, kind = measures.minus(today, key), "points" if form == "share" else form
        span = interval(change)
        text = show_interval(span, kind) if span and is_range(span, kind) else None
        rows.append((say(label), show(number(change.value), kind), text, _verdict(change)))
    columns = [
        column("measure", "Measure"),
        column("change", "Change"),
        column("interval", "95% interval"),
        column("verdict", "Verdict"),
    ]
    return table_of("change_from_today", "Change from today", columns, rows, detail=True)


def _verdict(change: Estimate) -> str:
    if interval(change) == (0, 0):
        return "the same"
    if not change.excludes_zero:
        return "could be chance"
    return "lower" if change.value < 0 else "higher"


def _by(
    measures: Measures, today: Measures | None, grouping: str, first: Column, names: list[str]
) -> tuple[list[Column], list[tuple[Cell, ...]]]:
    """The columns and rows of the response times in each group that had calls."""
    columns = [first, column("call_share", say("Share of {calls}"), "share")]
    values = [measures.by(grouping, "calls") / measures.calls]
    for key in ("late_share", "mean_response_minutes", "p90_response_minutes"):
        label, form = HEADLINES[key]
        columns.append(column(key, say(label), form))
        values.append(measures.by(grouping, key))
        if today is not None:
            columns.append(column(f"{key}_today", f"{say(label)} today", form))
            values.append(today.by(grouping, key))
    groups = zip(names, *values, strict=True)
    return columns, [(name, *numbers(row)) for name, *row in groups if row[0]]


def notes_of(measures: Measures, effort: Effort, compared: bool) -> list[str]:
    """How the figures were come by, and what to beware of."""
    scenario, calls = measures.scenario, counted(measures.calls, "call")
    source = f"Replayed {calls} from the record" if effort.replay else f"Simulated on {calls}"
    if compared:
        source += ", the same for every plan"
    stopped = measures.calls < effort.calls
    if scenario.is_maintenance:
        source = _network_source(measures, effort, compared)
        stopped = len(measures.tally.batches) < effort.batches
    luck = say("Intervals are 95%, and cover only the luck of the {calls}, not errors in the data.")
    notes = [f"{source}. {luck}"]
    if not effort.replay and stopped:
        notes.append(
            say(
                "The simulation was stopped before the {asked:,} {calls} asked for.",
                asked=effort.calls,
            )
        )
    if measures.shortened:
        notes.append(
            "To keep to the time limit, the runs were shortened and may not have settled, so the "
            "figures are rough and may flatter. Raise the time limit before relying on them."
        )
    lost, response = measures.value("lost_share"), scenario.settings.response
    if lost:
        aid = response.mutual_aid_minutes
        if response.when_all_busy == "mutual-aid" and aid:
            treated = say("They count as reached by {mutual_aid} in {aid:g} min.", aid=aid)
        else:
            treated = "They count as late, and are left out of the response times."
        unanswered = say(
            "{lost:share} of {calls} got none of the service's own {units}.", lost=lost
        )
        notes.append(f"{unanswered} {treated}")
    if response.when_all_busy == "queue" and measures.value("busy_fraction") > 0.9:
        notes.append(
            "Engineers are busy over 90% of the time, so there is nearly always a backlog. Add "
            "engineers; where drives are long, taking the nearest waiting failure helps too."
            if scenario.is_maintenance
            else "Units are busy over 90% of the time, so the queue may never settle and the "
            "real figures may be worse. Add units."
        )
    assumed = [note for note in scenario.notes if "assumed" in note.casefold()]
    return [*notes, *estimate_notes(scenario), *assumed]


def _network_source(measures: Measures, effort: Effort, compared: bool) -> str:
    """Plans differ in their number of failures, so a note that they share gives none."""
    if effort.replay:
        source = "Replayed the recorded failures, except those at a machine that was still down"
        return source if compared else f"{source}, which left {measures.calls:,}"
    if compared:
        return (
            "Every plan met the same draws. Only working machines fail, so a plan that repairs "
            "sooner sees a few more failures"
        )
    return f"Simulated on {counted(measures.calls, 'failure')}; only working machines fail"
