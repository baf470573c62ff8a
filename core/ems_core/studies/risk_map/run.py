"""Where does a major incident hurt most? D. Usanov, Emergency Response Networks, section 2.6.3."""

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.deadline import NO_LIMIT, Deadline, left_of
from ems_core.base.progress import Progress
from ems_core.base.words import Format, counted, show
from ems_core.results.parts import Column, Figure, Layer, Table
from ems_core.results.result import Result
from ems_core.results.sketch import sketch_of
from ems_core.scenario import Scenario
from ems_core.studies.risk_map.parameters import RiskMapParameters
from ems_core.studies.risk_map.runs import (
    ANSWERED,
    CALLS,
    LATE,
    MINUTES,
    SQUARES,
    Risks,
    simulate_risks,
)
from ems_core.studies.shared.evidence import number, numbers
from ems_core.studies.shared.major.pace import GREEDY_NOTE, GREEDY_WARNING
from ems_core.studies.shared.major.strategies import (
    MODEL,
    NAMES,
    NO_MOVES,
    common_notes,
    require_major_incidents,
)
from ems_core.studies.study import provenance
from ems_core.travel.reach import response_minutes

_MEASURES: dict[str, tuple[str, Format, int, int]] = {
    "mean_response_minutes": ("Mean response", "minutes", MINUTES, ANSWERED),
    "late_share": ("Calls reached late", "share", LATE, CALLS),
}


def run(scenario: Scenario, parameters: RiskMapParameters, progress: Progress) -> Result:
    require_major_incidents(scenario, parameters.major_units)
    deadline = Deadline(left_of(parameters.time_limit or NO_LIMIT), progress)
    risks = simulate_risks(scenario, parameters, deadline)
    each, totals = risks.incidents / len(risks.reached), risks.sums.sum(axis=-1)
    pooled = risks.scattered and each < 1
    sums, places = _by_area(scenario, risks) if pooled else (risks.sums, risks.sums[0, CALLS])
    by_zone = {key: _over(sums[:, a], sums[:, b]) for key, (_, _, a, b) in _MEASURES.items()}
    overall = {key: _over(totals[:, a], totals[:, b]) for key, (_, _, a, b) in _MEASURES.items()}
    mean, calls = overall["mean_response_minutes"], round(totals[0, CALLS])
    zones = tuple(zone.id for zone in scenario.zones)
    notes = [
        *[GREEDY_NOTE] * risks.greedy,
        "A zone's colour is the response to calls anywhere in the region while a major incident "
        "lasts in that zone. Every unit is at home when it starts.",
        f"Simulated {each:,.4g} major incident{'s' * (each != 1)} per zone and "
        f"{counted(calls, 'call')} during them, "
        "the same for every strategy. Overall figures give every zone the same weight.",
        'In a workbook or CSV, the figures headed "Today" are those without move-ups.',
    ]
    if each < 1:
        some = f"Only {risks.incidents:,} of the {len(risks.reached):,} zones had an incident"
        notes.append(
            f"{some}, chosen at random, so each zone shows the value of its closest station's area."
            if pooled
            else f"{some}. They are the first in the list, and may not be typical of the region."
        )
    if calls:
        spread = _over(totals[:, SQUARES], totals[:, ANSWERED])[NO_MOVES] - mean[NO_MOVES] ** 2
        noise = 1.96 * np.sqrt(max(spread, 0) * np.count_nonzero(places) / calls)
        notes.append(
            f"One zone's mean response is uncertain by roughly {noise:.1f} min either way, so "
            "read areas rather than single zones. Four times the incidents halves that."
        )
    if each < parameters.incidents:
        notes.append(f"The simulation was stopped before the {parameters.incidents:,} asked for.")
    return Result(
        study="risk-map",
        title="Risk map of major incidents",
        summary=(
            "During a major incident, other calls are reached in "
            f"{show(number(mean[MODEL]), 'minutes')} on average with the advised move-ups, against "
            f"{show(number(mean[NO_MOVES]), 'minutes')} without move-ups."
            f"{GREEDY_WARNING * risks.greedy}"
            if calls
            else "No call came during a major incident. Simulate more incidents."
        ),
        data={
            "incidents_per_zone": each,
            "simplified": risks.greedy,
            "calls": calls,
            "zones": list(zones),
            "strategies": {
                name: {key: number(values[plan]) for key, values in overall.items()}
                | {"by_zone": {key: list(numbers(v[plan].round(5))) for key, v in by_zone.items()}}
                for plan, name in enumerate(NAMES)
            },
        },
        provenance=provenance(scenario, parameters),
        figures=tuple(
            Figure(
                label=label,
                value=number(overall[key][MODEL]),
                today=number(overall[key][NO_MOVES]),
                format=form,
                lower_is_better=True,
            )
            for key, (label, form, *_) in _MEASURES.items()
        ),
        tables=(_overview(overall),),
        zones=zones,
        layers=tuple(
            Layer(title=f"{label}: {name}", format=form, values=numbers(row.round(5)), scale=key)
            for key, (label, form, *_) in _MEASURES.items()
            for name, row in zip(NAMES.values(), by_zone[key], strict=True)
        ),
        sketch=sketch_of(scenario),
        notes=(*notes, *common_notes(scenario, parameters)),
    )


def _by_area(scenario: Scenario, risks: Risks) -> tuple[Floats, Floats]:
    """For each zone the sums of its closest home station's area; and the calls of each area."""
    areas = response_minutes(scenario)[np.unique(scenario.homes)].argmin(axis=0)[risks.reached]
    own = risks.sums[..., risks.reached]
    totals = np.apply_along_axis(lambda values: np.bincount(areas, values), -1, own)
    sums = np.zeros_like(risks.sums)
    sums[..., risks.reached] = totals[..., areas]
    return sums, totals[0, CALLS]


def _over(above: Floats, below: Floats) -> Floats:
    ratios: Floats = above / np.where(below > 0, below, np.nan)
    return ratios


def _overview(overall: dict[str, Floats]) -> Table:
    measures = (Column(label=label, format=form) for label, form, *_ in _MEASURES.values())
    rows = zip(NAMES.values(), *map(numbers, overall.values()), strict=True)
    columns = (Column(label="Strategy"), *measures)
    return Table(title="Calls during a major incident", columns=columns, rows=tuple(rows))
