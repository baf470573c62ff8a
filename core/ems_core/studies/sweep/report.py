"""What a sweep shows, as a result."""

from collections.abc import Iterator, Sequence
from typing import Any

from ems_core.base.words import counted, listed, show, show_interval
from ems_core.results.parts import Cell, Chart, Figure, Series, Table
from ems_core.results.result import Result
from ems_core.results.tabulate import Heading, table_of
from ems_core.scenario import Scenario
from ems_core.scenario.limits import LIMITS
from ems_core.studies.shared.evidence import HEADLINES, OF_MACHINES, interval, numbers
from ems_core.studies.shared.fleets import Fleets
from ems_core.studies.study import provenance
from ems_core.studies.sweep.parameters import SweepParameters
from ems_core.studies.sweep.search import Level, Point

_SHOWN = ("mean_response_minutes", "moves_per_day")


def result_of(
    scenario: Scenario,
    parameters: SweepParameters,
    fleets: Fleets,
    levels: Sequence[Level],
    finished: bool,
    notes: Sequence[str],
) -> Result:
    each = [_level_data(level, fleets) for level in levels]
    headline = ("units_needed", "possibly_enough", "surely_enough", "is_fewest")
    tried = [level for level in levels if level.points]
    return Result(
        study="sweep",
        title=f"Units needed for {_goal(levels[0])}",
        summary=_summary(tried, fleets, finished),
        data={key: each[0][key] for key in headline}
        | {
            "on_time": parameters.on_time,
            "units_today": fleets.today,
            "finished": finished,
            "demand_levels": each,
        },
        provenance=provenance(scenario, parameters),
        figures=tuple(_figures(tried, fleets.today)),
        tables=(_answers(tried, fleets), *map(_sizes, tried)),
        charts=tuple(_chart(level, fleets.today) for level in tried if level.simulated),
        notes=(*_notes(parameters, fleets, tried, finished), *notes),
    )


def _goal(level: Level) -> str:
    return f"{100 * level.goal:g}% on time"


def _demand(level: Level) -> str:
    if level.factor == 1:
        return "today's demand"
    return f"{100 * abs(level.factor - 1):.4g}% {'more' if level.factor > 1 else 'fewer'} calls"


def _is_fewest(level: Level, fleets: Fleets) -> bool:
    """Whether one unit fewer is known not to do."""
    needed = level.needed
    return needed is not None and (needed == fleets.fewest or needed - 1 in level.points)


def _doubt(level: Level) -> str:
    """What the luck of the calls leaves open."""
    possibly, needed, surely = level.possibly_enough, level.needed, level.surely_enough
    doubts = [f"{possibly} may be enough"] * (possibly != needed)
    if surely != needed:
        doubts.append(f"{surely} to be sure" if surely else "too close to be sure")
    return "; ".join(doubts)


def _answer(level: Level, fleets: Fleets) -> str:
    if level.needed is None:
        words = f"more than {counted(max(level.points), 'unit')}"
    else:
        words = "at most " * (not _is_fewest(level, fleets)) + counted(level.needed, "unit")
    return words + f" ({_doubt(level)})" * bool(_doubt(level))


def _summary(levels: Sequence[Level], fleets: Fleets, finished: bool) -> str:
    first, stop = levels[0], "" if finished else " The sweep was stopped early."
    if first.needed is None and first.simulated and first.high in first.points:
        size, best = max(first.simulated, key=lambda point: point[1].value)
        return (
            f"No fleet of up to {counted(first.high, 'unit')} reaches {_goal(first)} with "
            f"{_demand(first)}; the best is {show(best.value, 'share')}, with {size}."
            f"{_obstacle(first, fleets)}{stop}"
        )
    answers = [f"{_answer(level, fleets)} with {_demand(level)}" for level in levels[:3]]
    return f"Reaching {_goal(first)} takes {listed(answers)}; the fleet has {fleets.today}.{stop}"


def _obstacle(level: Level, fleets: Fleets) -> str:
    if fleets.within_reach < level.goal:
        return (
            f" Only {show(fleets.within_reach, 'share')} of demand can be reached in time "
            "from an open station, so it takes more stations or faster responses."
        )
    return " The stations hold no more." * (level.high == fleets.most < LIMITS["units"])


def _figures(levels: Sequence[Level], today: int) -> Iterator[Figure]:
    for level in levels[:4]:
        low, high = level.possibly_enough, level.surely_enough
        span = (low, high) if low and high and low != high else None
        label = f"Units for {_demand(level)}"
        yield Figure(label=label, value=level.needed, format="count", interval=span)
    for size, on_time in levels[0].simulated:
        if size in (levels[0].needed, today):
            label = f"On time with {counted(size, 'unit')}" + ", as today" * (size == today)
            label += f" and {_demand(levels[0])}" * (levels[0].factor != 1)
            yield Figure(
                label=label, value=on_time.value, format="share", interval=interval(on_time)
            )


def _level_data(level: Level, fleets: Fleets) -> dict[str, Any]:
    return {
        "factor": level.factor,
        "calls_per_hour": level.calls_per_hour,
        "units_needed": level.needed,
        "possibly_enough": level.possibly_enough,
        "surely_enough": level.surely_enough,
        "is_fewest": _is_fewest(level, fleets),
        "sizes": [
            {
                "units": point.units,
                "carries_load": point.on_time is not None,
                "on_time_share": point.on_time.value if point.on_time else None,
                "on_time_interval": list(numbers(point.on_time[1:])) if point.on_time else None,
                "simulated": point.data or None,
            }
            for point in level.tried
        ],
    }


def _answers(levels: Sequence[Level], fleets: Fleets) -> Table:
    def row(level: Level) -> tuple[Cell, ...]:
        needed = level.needed or fleets.today
        verb = "Add" if needed > fleets.today else "Remove"
        change = f"{verb}: {listed(fleets.changes(needed), 12)}" if needed != fleets.today else None
        return _demand(level).capitalize(), _answer(level, fleets), change

    headings: list[Heading] = [(n, "text") for n in ("Demand", "Needed", "From today's fleet")]
    return table_of("Units needed", headings, map(row, levels))


def _sizes(level: Level) -> Table:
    network = any("availability" in point.data for point in level.tried)
    shown = (*_SHOWN, *["availability"] * network)

    def row(point: Point) -> tuple[Cell, ...]:
        if point.on_time is None:
            return point.units, None, None, "cannot carry the load", None, None, None
        span = interval(point.on_time)
        verdict = "met" if level.meets(point.units) else "missed"
        return (
            point.units,
            point.on_time.value,
            show_interval(span, "share") if span else None,
            "too close to call" if level.in_doubt(point.units) else verdict,
            *(point.data[key] for key in ("busy_fraction", *shown)),
        )

    headings: list[Heading] = [
        ("Units", "count"),
        ("On time", "share"),
        ("95% interval", "text"),
        ("Goal", "text"),
        ("Units busy", "share"),
        *((HEADLINES | OF_MACHINES)[key] for key in shown),
    ]
    title = f"With {_demand(level)} ({level.calls_per_hour:.4g} calls an hour)"
    return table_of(title, headings, map(row, level.tried))


def _chart(level: Level, today: int) -> Chart:
    sizes, found = zip(*level.simulated, strict=True)
    return Chart(
        title=f"Late with {_demand(level)}",
        kind="line",
        x_label="Units" + " (the upright line is today's fleet)" * (today in sizes),
        y_label="Calls reached late",
        x_format="count",
        y_format="share",
        x_mark=today if today in sizes else None,
        series=(
            Series(label="Simulated", x=sizes, y=tuple(1 - one.value for one in found)),
            Series(label=f"Goal: {_goal(level)}", x=sizes, y=(1 - level.goal,) * len(sizes)),
        ),
    )


def _notes(
    parameters: SweepParameters, fleets: Fleets, levels: Sequence[Level], finished: bool
) -> Iterator[str]:
    if not finished:
        yield "The sweep was stopped early. It shows the sizes that were simulated by then."
    mix = " Types and shifts keep today's proportions." * fleets.is_mixed
    if parameters.unit_type:
        mix = f" Only {parameters.unit_type} units were varied; sizes count the whole fleet."
    yield (
        "From today's fleet, units were added where they add most coverage, or removed where they "
        f"add least. Better home stations may need fewer units.{mix}"
    )
    if (parameters.largest_fleet or 0) > fleets.most:
        yield f"The open stations hold {fleets.most} units, so no larger fleet was tried."
    if (parameters.smallest_fleet or fleets.fewest) < fleets.fewest:
        yield f"One unit of each type and shift makes {fleets.fewest}; no smaller fleet was tried."
    if any(point.on_time is None for level in levels for point in level.tried):
        yield "A fleet that cannot carry the load has an endless queue, and was not simulated."
    if any(map(_doubt, levels)):
        yield "Where the goal lies inside a size's interval, more calls may settle the answer."
    yield (
        "The answer is as good as the call rate and the work times: the demand levels show how "
        "much it depends on them. It counts units in service, with no reserve for repairs or leave."
    )
