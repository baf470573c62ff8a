"""The risk map, as a result."""

from collections.abc import Iterator
from typing import Any

from ems_core.base.words import counted, show
from ems_core.results.parts import Figure, Layer, Table
from ems_core.results.result import Result
from ems_core.results.sketch import sketch_of
from ems_core.results.tabulate import column, table_of
from ems_core.scenario import Scenario
from ems_core.simulation.major.risks import Means, Risks
from ems_core.studies.risk_map.parameters import RiskMapParameters
from ems_core.studies.shared.evidence import number, numbers
from ems_core.studies.shared.major.strategies import (
    GREEDY_NOTE,
    GREEDY_WARNING,
    LATE_HEADING,
    LATE_LABEL,
    MODEL,
    NAMES,
    NO_MOVES,
    common_notes,
    strategy_key,
)
from ems_core.studies.study import provenance

_MEASURES = (  # in the order of `Means`
    column("mean_response_minutes", "Mean response", "minutes"),
    column("late_share", LATE_LABEL, "share", heading=LATE_HEADING),
)


def result_of(scenario: Scenario, parameters: RiskMapParameters, risks: Risks) -> Result:
    overall, by_zone = risks.overall(), risks.by_zone(scenario)
    zones = tuple(zone.id for zone in scenario.zones)
    return Result(
        study="risk-map",
        title="Risk map of major incidents",
        summary=_summary(risks, overall),
        data={
            "incidents_per_zone": risks.incidents_per_zone,
            "simplified": risks.greedy,
            "calls": risks.calls,
            "zones": list(zones),
            "strategies": {name: _data(overall, by_zone, plan) for plan, name in enumerate(NAMES)},
        },
        provenance=provenance(scenario, parameters),
        figures=tuple(_figures(overall)),
        baseline="No move-ups",
        tables=(_overview(overall),),
        zones=zones,
        layers=tuple(_layers(by_zone)),
        sketch=sketch_of(scenario),
        notes=(*_notes(scenario, parameters, risks), *common_notes(scenario, parameters)),
    )


def _summary(risks: Risks, overall: Means) -> str:
    if not risks.calls:
        return "No call came during a major incident. Simulate more incidents."
    mean = overall.response_minutes
    found = (
        "During a major incident, other calls are reached in "
        f"{show(number(mean[MODEL]), 'minutes')} on average with the advised move-ups, against "
        f"{show(number(mean[NO_MOVES]), 'minutes')} without move-ups."
    )
    return found + GREEDY_WARNING if risks.greedy else found


def _data(overall: Means, by_zone: Means, plan: int) -> dict[str, Any]:
    keys = [measure.key for measure in _MEASURES]
    whole = [number(values[plan]) for values in overall]
    zones = [list(numbers(values[plan].round(5))) for values in by_zone]
    return {**dict(zip(keys, whole, strict=True)), "by_zone": dict(zip(keys, zones, strict=True))}


def _figures(overall: Means) -> Iterator[Figure]:
    for measure, values in zip(_MEASURES, overall, strict=True):
        yield Figure(
            key=measure.key,
            label=measure.label,
            heading=measure.heading,
            value=number(values[MODEL]),
            today=number(values[NO_MOVES]),
            format=measure.format,
            lower_is_better=True,
        )


def _overview(overall: Means) -> Table:
    columns = (column("strategy", "Strategy"), *_MEASURES)
    rows = zip(NAMES.values(), *map(numbers, overall), strict=True)
    return table_of("during_major", "Calls during a major incident", columns, rows)


def _layers(by_zone: Means) -> Iterator[Layer]:
    for measure, values in zip(_MEASURES, by_zone, strict=True):
        for (method, name), row in zip(NAMES.items(), values, strict=True):
            yield Layer(
                key=strategy_key(measure.key, method),
                title=f"{measure.label}: {name}",
                heading=f"{measure.heading}: {name}" if measure.heading else "",
                format=measure.format,
                values=numbers(row.round(5)),
                scale=measure.key,
            )


def _notes(scenario: Scenario, parameters: RiskMapParameters, risks: Risks) -> Iterator[str]:
    each = risks.incidents_per_zone
    if risks.greedy:
        yield GREEDY_NOTE
    yield (
        "A zone's colour is the response to calls anywhere in the region while a major incident "
        "lasts in that zone. Every unit is at home when it starts."
    )
    incidents = "major incident" if each == 1 else "major incidents"
    yield (
        f"Simulated {each:,.4g} {incidents} per zone and {counted(risks.calls, 'call')} during "
        "them, the same for every strategy. Overall figures give every zone the same weight."
    )
    yield 'In a workbook or CSV, the figures headed "Today" are those without move-ups.'
    some = f"Only {risks.incidents:,} of the {len(risks.reached):,} zones had an incident"
    if risks.is_pooled:
        yield (
            f"{some}, chosen at random, so each zone shows the value of its closest station's area."
        )
    elif each < 1:
        yield f"{some}. They are the first in the list, and may not be typical of the region."
    if risks.calls:
        noise = risks.uncertainty_minutes(scenario, NO_MOVES)
        yield (
            f"One zone's mean response is uncertain by roughly {noise:.1f} min either way, so "
            "read areas rather than single zones. Four times the incidents halves that."
        )
    if each < parameters.incidents:
        yield f"The simulation was stopped before the {parameters.incidents:,} asked for."
