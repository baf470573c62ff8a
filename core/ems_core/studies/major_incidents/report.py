"""What the simulation of the four strategies shows, as a result."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ems_core.base.words import Format, counted, show
from ems_core.results.parts import Figure
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.simulation.major.sums import ALL, DECISIVE, DURING, LATE, Sums
from ems_core.simulation.measures.summary import Estimate
from ems_core.studies.major_incidents.charts import charts_of
from ems_core.studies.major_incidents.measures import (
    LATE_SHARE,
    MEAN_RESPONSE,
    MOVES_HEADING,
    MOVES_LABEL,
    SUBSETS,
    Measure,
    Point,
    measures_of,
)
from ems_core.studies.major_incidents.parameters import MajorIncidentsParameters
from ems_core.studies.major_incidents.tables import tables_of
from ems_core.studies.shared.evidence import interval, number, numbers
from ems_core.studies.shared.major.strategies import (
    GREEDY_NOTE,
    GREEDY_WARNING,
    MODEL,
    NAMES,
    NO_MOVES,
    common_notes,
)
from ems_core.studies.study import provenance


class Findings(NamedTuple):
    sums: Sums
    curve: Sequence[Point]
    years: float  # that were simulated
    stopped: bool  # before the years that were asked for
    greedy: bool


def result_of(scenario: Scenario, parameters: MajorIncidentsParameters, found: Findings) -> Result:
    sums, measures = found.sums, measures_of(parameters.thresholds)
    summary = _finding(sums)
    if found.greedy:
        summary += GREEDY_WARNING
    return Result(
        study="major-incidents",
        title="Move-ups after major incidents",
        summary=summary,
        data=_data(found, measures),
        provenance=provenance(scenario, parameters),
        figures=_figures(sums),
        tables=tuple(tables_of(sums, measures, found.curve)),
        charts=tuple(charts_of(sums, found.curve)),
        notes=(*_notes(parameters, found), *common_notes(scenario, parameters)),
    )


def _finding(sums: Sums) -> str:
    if not sums.calls(DURING):
        return "No call came during a major incident. Simulate more years."
    own, base = (sums.estimate(DURING, plan, LATE).value for plan in (MODEL, NO_MOVES))
    gain = sums.gain(DURING, MODEL, LATE)
    verdict = "" if gain.excludes_zero else " That difference could be chance."
    if gain.high < 0:
        verdict = " Not moving is better."
    return (
        f"During a major incident, {show(own, 'share')} of other calls are reached late with the "
        f"advised move-ups, against {show(base, 'share')} without. That takes "
        f"{sums.moves_per_incident(MODEL).value:.1f} move-ups per major incident.{verdict}"
    )


def _figures(sums: Sums) -> tuple[Figure, ...]:
    return (
        _figure(
            "late_share_gain_during_major",
            "Fall in late calls, during a major incident",
            sums.gain(DURING, MODEL, LATE),
        ),
        _figure(
            "late_share_gain_decisive",
            "Fall in late calls, where move-ups matter",
            sums.gain(DECISIVE, MODEL, LATE),
            heading="Fall in late calls, decisive ones",
        ),
        _figure("late_share_gain_all", "Fall in late calls, all year", sums.gain(ALL, MODEL, LATE)),
        _figure(
            "moves_per_major_incident",
            MOVES_LABEL,
            sums.moves_per_incident(MODEL),
            "number",
            heading=MOVES_HEADING,
        ),
    )


def _figure(
    key: str, label: str, estimate: Estimate, form: Format = "share", *, heading: str = ""
) -> Figure:
    value, span = number(estimate.value), interval(estimate)
    return Figure(key=key, label=label, heading=heading, value=value, format=form, interval=span)


def _data(found: Findings, measures: Sequence[Measure]) -> dict[str, Any]:
    sums = found.sums
    return {
        "years": found.years,
        "simplified": found.greedy,
        "calls": {subset.key: sums.calls(subset.place) for subset in SUBSETS},
        "major_incidents": sums.major_incidents,
        "strategies": {name: _of_plan(sums, plan, measures) for plan, name in enumerate(NAMES)},
        "by_busy_units": [_when_busy(sums, *level) for level in sums.busy_levels().items()],
        "by_willingness": [point._asdict() for point in found.curve],
    }


def _of_plan(sums: Sums, plan: int, measures: Sequence[Measure]) -> dict[str, Any]:
    data: dict[str, Any] = {"moves_per_major_incident": number(sums.moves_per_incident(plan).value)}
    for subset in SUBSETS:
        own = {m.key: sums.estimate(subset.place, plan, m.column) for m in measures}
        gains = {m.key: sums.gain(subset.place, plan, m.column) for m in measures}
        data[subset.key] = _with_intervals(own) | {"gain": _with_intervals(gains)}
    return data


def _with_intervals(estimates: dict[str, Estimate]) -> dict[str, Any]:
    spans = {key: list(numbers(estimate[1:])) for key, estimate in estimates.items()}
    return {key: number(one.value) for key, one in estimates.items()} | {"intervals": spans}


def _when_busy(sums: Sums, busy: int, calls: int) -> dict[str, Any]:
    data: dict[str, Any] = {"busy_units": busy, "calls": calls}
    for measure in (MEAN_RESPONSE, LATE_SHARE):
        values = numbers(sums.when_busy(busy, measure.column))
        data[measure.key] = dict(zip(NAMES, values, strict=True))
    return data


def _notes(parameters: MajorIncidentsParameters, found: Findings) -> Iterator[str]:
    sums, years = found.sums, found.years
    if found.greedy:
        yield GREEDY_NOTE
    span = f"{years:,.1f} years" if years >= 0.1 else f"{365.25 * years:,.1f} days"
    yield (
        f"Simulated {span}: {counted(sums.calls(ALL), 'call')}, the same for every "
        f"strategy, with {counted(sums.major_incidents, 'major incident')}. Intervals are 95%, "
        "and cover only the luck of the calls, not errors in the data."
    )
    yield (
        f"{counted(sums.calls(DURING), 'call')} came during a major incident. The "
        f"{counted(sums.calls(DECISIVE), 'decisive call')} are those whose response time differs "
        "between the strategies. Gains are largest there by construction; those over all calls "
        "are what the yearly figures would show."
    )
    yield (
        "A call that got none of the service's own units counts as late and is left out of the "
        "mean response, unless the scenario gives a time for mutual aid."
    )
    if found.stopped:
        yield f"The simulation was stopped before the {parameters.years:g} years asked for."
    if parameters.willingness_range and not found.curve:
        yield "It was stopped before other values of the willingness were tried."
