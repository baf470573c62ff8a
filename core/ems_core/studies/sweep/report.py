"""What a sweep shows, as a result."""

from collections.abc import Iterator, Sequence
from typing import Any

from ems_core.base.vocabulary import say
from ems_core.base.words import listed, show, show_interval
from ems_core.results.parts import Cell, Chart, Figure, Series, Table
from ems_core.results.result import Result
from ems_core.results.tabulate import column, table_of
from ems_core.scenario import Scenario
from ems_core.scenario.limits import LIMITS
from ems_core.studies.shared.evidence import HEADLINES, OF_MACHINES, interval, numbers
from ems_core.studies.shared.fleets import Fleets
from ems_core.studies.study import provenance
from ems_core.studies.sweep.parameters import SweepParameters
from ems_core.tuning.fleet_size import Level, Point

_SHOWN = ("mean_response_minutes", "moves_per_day")
_POLICY_NOTES = {
    "mcrp": "A most-covered table (MCRP) was solved anew for each size, for up to 3 s.",
    "mexcrp": "A back-up table (MEXCRP) was solved anew for each size, for up to 3 s.",
    "dmexclp-tuned": "The limits of DMEXCLP were tuned anew for each size, for up to 20 s.",
}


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
        title=say("{Units} needed for {goal}", goal=_goal(levels[0])),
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
        tables=(_answers(tried, fleets), *(_sizes(level, at) for at, level in enumerate(tried, 1))),
        charts=tuple(
            _chart(level, at, fleets.today) for at, level in enumerate(tried, 1) if level.simulated
        ),
        notes=(*_notes(parameters, fleets, tried, finished), *_policy_notes(parameters), *notes),
    )


def _goal(level: Level) -> str:
    return f"{100 * level.goal:g}% on time"


def _demand(level: Level) -> str:
    if level.factor == 1:
        return say("today's {demand}")
    way = "more" if level.factor > 1 else "fewer"
    return say("{percent:.4g}% {way} {calls}", percent=100 * abs(level.factor - 1), way=way)


def _numbered(key: str, position: int) -> str:
    """The first level of demand gives the headline answer, and has the plain key."""
    return key if position == 1 else f"{key}_{position}"


def _is_fewest(level: Level, fleets: Fleets) -> bool:
    """Whether one unit fewer is known not to do."""
    needed = level.needed
    return needed is not None and (needed == fleets.fewest or needed - 1 in level.points)


def _doubt(level: Level) -> str:
    """What the luck of the calls leaves open."""
    possibly, needed, surely = level.possibly_enough, level.needed, level.surely_enough
    doubts = [f"{possibly} may be enough"] if possibly != needed else []
    if surely != needed:
        doubts.append(f"{surely} to be sure" if surely else "too close to be sure")
    return "; ".join(doubts)


def _answer(level: Level, fleets: Fleets) -> str:
    if level.needed is None:
        words = say("more than {size:units}", size=max(level.points))
    elif _is_fewest(level, fleets):
        words = say("{size:units}", size=level.needed)
    else:
        words = say("at most {size:units}", size=level.needed)
    doubt = _doubt(level)
    return f"{words} ({doubt})" if doubt else words


def _summary(levels: Sequence[Level], fleets: Fleets, finished: bool) -> str:
    first, stop = levels[0], "" if finished else " The sweep was stopped early."
    if first.needed is None and first.simulated and first.high in first.points:
        return _out_of_reach(first) + _obstacle(first, fleets) + stop
    answers = [f"{_answer(level, fleets)} with {_demand(level)}" for level in levels[:3]]
    return say(
        "Reaching {goal} takes {answers}; the {fleet} has {today}.{stop}",
        goal=_goal(first),
        answers=listed(answers),
        today=fleets.today,
        stop=stop,
    )


def _out_of_reach(level: Level) -> str:
    size, best = max(level.simulated, key=lambda point: point[1].value)
    return say(
        "No {fleet} of up to {high:units} reaches {goal} with {level}; the best is {best:share}, "
        "with {size}.",
        high=level.high,
        goal=_goal(level),
        level=_demand(level),
        best=best.value,
        size=size,
    )


def _obstacle(level: Level, fleets: Fleets) -> str:
    if fleets.within_reach < level.goal:
        return say(
            " Only {reached:share} of {demand|failures} can be reached in time from an open "
            "{station}, so it takes more {stations} or faster responses.",
            reached=fleets.within_reach,
        )
    if level.high == fleets.most < LIMITS["units"]:
        return say(" The {stations} hold no more.")
    return ""


def _figures(levels: Sequence[Level], today: int) -> Iterator[Figure]:
    for position, level in enumerate(levels[:4], 1):
        low, high = level.possibly_enough, level.surely_enough
        yield Figure(
            key=_numbered("units_needed", position),
            label=say("{Units} for {level}", level=_demand(level)),
            value=level.needed,
            format="count",
            interval=(low, high) if low and high and low != high else None,
        )
    first = levels[0]
    for size, on_time in first.simulated:
        if size in (first.needed, today):
            yield Figure(
                key="on_time_share" if size == first.needed else "on_time_share_today",
                label=_on_time_label(first, size, today),
                value=on_time.value,
                format="share",
                interval=interval(on_time),
            )


def _on_time_label(level: Level, size: int, today: int) -> str:
    label = say("On time with {size:units}", size=size)
    if size == today:
        label += ", as today"
    if level.factor != 1:
        label += f" and {_demand(level)}"
    return label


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

    columns = [
        column("demand", say("{Demand}")),
        column("units_needed", "Needed"),
        column("change", say("From today's {fleet}")),
    ]
    return table_of("units_needed", say("{Units} needed"), columns, map(row, levels))


def _sizes(level: Level, position: int) -> Table:
    measured = [column("busy_fraction", say("{Units} busy"), "share")]
    network = any("availability" in point.data for point in level.tried)
    for key in (*_SHOWN, "availability") if network else _SHOWN:
        label, form = (HEADLINES | OF_MACHINES)[key]
        measured.append(column(key, say(label), form))

    def row(point: Point) -> tuple[Cell, ...]:
        if point.on_time is None:
            return point.units, None, None, "cannot carry the load", *(None for _ in measured)
        span = interval(point.on_time)
        verdict = "met" if level.meets(point.units) else "missed"
        return (
            point.units,
            point.on_time.value,
            show_interval(span, "share") if span else None,
            "too close to call" if level.in_doubt(point.units) else verdict,
            *(point.data[one.key] for one in measured),
        )

    columns = [
        column("units", say("{Units}"), "count"),
        column("on_time_share", "On time", "share"),
        column("on_time_interval", "95% interval"),
        column("goal", "Goal"),
        *measured,
    ]
    title = say(
        "With {level} ({rate:.4g} {calls} an hour)", level=_demand(level), rate=level.calls_per_hour
    )
    return table_of(_numbered("by_fleet_size", position), title, columns, map(row, level.tried))


def _chart(level: Level, position: int, today: int) -> Chart:
    sizes, found = zip(*level.simulated, strict=True)
    across = say("{Units}")
    if today in sizes:
        across += say(" (the upright line is today's {fleet})")
    return Chart(
        key=_numbered("late_by_fleet_size", position),
        title=f"Late with {_demand(level)}",
        kind="line",
        x_label=across,
        y_label=say("{Calls} reached late"),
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
    yield say(
        "From today's {fleet}, {units} were added where they add most coverage, or removed where "
        "they add least. Better home {stations} may need fewer {units}.{mix}",
        mix=_mix(parameters, fleets),
    )
    if (parameters.largest_fleet or 0) > fleets.most:
        yield say(
            "The open {stations} hold {most} {units}, so no larger {fleet} was tried.",
            most=fleets.most,
        )
    if (parameters.smallest_fleet or fleets.fewest) < fleets.fewest:
        yield say(
            "One {unit} of each type and shift makes {fewest}; no smaller {fleet} was tried.",
            fewest=fleets.fewest,
        )
    if any(point.on_time is None for level in levels for point in level.tried):
        yield say(
            "{A_fleet} that cannot carry the load has an endless queue, and was not simulated."
        )
    if any(map(_doubt, levels)):
        yield say(
            "Where the goal lies inside a size's interval, more {calls} may settle the answer."
        )
    yield say(
        "The answer is as good as the {call} rate and the work times: the "
        "{demand levels|levels of failures} show how much it depends on them. It counts {units} "
        "in service, with no reserve for repairs or leave."
    )


def _mix(parameters: SweepParameters, fleets: Fleets) -> str:
    if parameters.unit_type:
        return say(
            " Only {kind} {units} were varied; sizes count the whole {fleet}.",
            kind=parameters.unit_type,
        )
    return " Types and shifts keep today's proportions." if fleets.is_mixed else ""


def _policy_notes(parameters: SweepParameters) -> Iterator[str]:
    if parameters.relocation in _POLICY_NOTES:
        yield _POLICY_NOTES[parameters.relocation]
    if parameters.relocation == "table":
        if parameters.quick_table_busy is None:
            assumed = say("as busy as that {fleet} is")
        else:
            assumed = f"busy {show(parameters.quick_table_busy, 'share')} of the time"
        yield say(
            "A quick table was made anew for each size: a greedy priority list for expected "
            "coverage (MEXCRP), with {units} taken to be {assumed}. A recommended table may do "
            "better.",
            assumed=assumed,
        )
