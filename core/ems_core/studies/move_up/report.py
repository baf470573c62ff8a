"""The move-up study's answer, in the planner's words."""

from typing import Any, NamedTuple

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.words import counted, listed, show
from ems_core.relocation.move_up.planner import Coverage, Decision, MoveUpPlanner
from ems_core.relocation.move_up.settings import METHODS
from ems_core.results.parts import Figure, Layer, Table
from ems_core.results.result import Result
from ems_core.results.tabulate import table_of
from ems_core.scenario import Scenario
from ems_core.studies.move_up.parameters import MoveUpParameters
from ems_core.studies.study import provenance
from ems_core.travel.legs import estimate_notes

_WORTH_TELLING = 0.01  # of the calls


class WhatIf(NamedTuple):
    zone: int | None
    size: int
    sent: list[int]
    before: Ints  # units by station before the dispatch
    left: Ints
    decision: Decision
    options: list[Decision]


def result_of(planner: MoveUpPlanner, parameters: MoveUpParameters, case: WhatIf) -> Result:
    scenario, decision = planner.scenario, case.decision
    gap, after = planner.coverage(case.left), planner.coverage(case.left, decision.moves)
    title = "Move-ups for the available units"
    if case.zone is not None and case.size:
        title = f"Move-ups: {counted(case.size, 'unit')} to zone {scenario.zones[case.zone].label}"
    return Result(
        study="move-up",
        title=title,
        summary=_summary(scenario, decision, gap, after) + _still_gains(case, gap),
        data=_data(planner, parameters, case, gap, after),
        provenance=provenance(scenario, parameters),
        figures=(
            Figure(label="Move-ups", value=len(decision.moves), format="count"),
            Figure(
                label="Within target, without move-ups", value=gap.covered_share, format="share"
            ),
            Figure(label="Within target, with move-ups", value=after.covered_share, format="share"),
            Figure(
                label="Mean response, with move-ups",
                value=after.mean_response_minutes,
                format="minutes",
            ),
        ),
        tables=tuple(table for table in _tables(planner, case, gap) if table.rows),
        zones=tuple(zone.id for zone in scenario.zones),
        layers=_layers(planner, case),
        notes=tuple(_notes(planner, parameters, case)),
    )


def _moves_in_words(scenario: Scenario, decision: Decision, most: int = 50) -> str:
    stations = scenario.stations
    return listed(
        [f"{stations[i].label} to {stations[j].label}" for i, j, _ in decision.moves], most
    )


def _summary(scenario: Scenario, decision: Decision, gap: Coverage, after: Coverage) -> str:
    if not decision.moves:
        return decision.reason
    was, now = show(gap.covered_share, "share"), show(after.covered_share, "share")
    change = f"stays at {now}" if was == now else f"goes from {was} to {now}"
    return (
        f"Move {counted(len(decision.moves), 'unit')}: {_moves_in_words(scenario, decision, 4)}. "
        f"The share of calls within target {change}."
    )


def _still_gains(case: WhatIf, gap: Coverage) -> str:
    """The rule for moving can be met while many more calls could be reached in time."""
    for option in () if case.decision.moves else case.options:
        if option.coverage and option.coverage.covered_share >= gap.covered_share + _WORTH_TELLING:
            was, now = (show(one.covered_share, "share") for one in (gap, option.coverage))
            return (
                f" Even so, {counted(len(option.moves), 'move-up')} would raise the share of calls "
                f"within target from {was} to {now}: see the options."
            )
    return ""


def _data(
    planner: MoveUpPlanner,
    parameters: MoveUpParameters,
    case: WhatIf,
    gap: Coverage,
    after: Coverage,
) -> dict[str, Any]:
    scenario = planner.scenario
    ids = [station.id for station in scenario.stations]

    def answer(decision: Decision) -> dict[str, Any]:
        return {
            "moves": [{"from": ids[i], "to": ids[j], "minutes": t} for i, j, t in decision.moves],
            "neighbourhood": decision.neighbourhood or None,
            "objective": decision.objective,
            "status": "optimal" if decision.optimal else "feasible",
        } | (decision.coverage._asdict() if decision.coverage else {})

    data = answer(case.decision) | {
        "method": parameters.method,
        "unit_type": planner.unit_type,
        "reason": case.decision.reason or None,
        "incident": None if case.zone is None else scenario.zones[case.zone].id,
        "responders": [
            {"station": ids[s], "minutes": float(planner.minutes[s, case.zone])} for s in case.sent
        ],
        "available": {id: int(n) for id, n in zip(ids, case.left, strict=True) if n},
        "before": gap._asdict(),
        "after": after._asdict(),
        "options": [answer(option) for option in case.options],
    }
    if parameters.method == "kolesar-walker":
        law = planner.square_root_law
        data["constants"] = {"c1": law.first, "c2": law.second}
    return data


def _tables(planner: MoveUpPlanner, case: WhatIf, gap: Coverage) -> list[Table]:
    scenario = planner.scenario
    names = [station.label for station in scenario.stations]
    options = [
        (
            len(option.moves),
            "Yes" if option.moves == case.decision.moves else "",
            coverage.covered_share,
            coverage.covered_share - gap.covered_share,
            coverage.mean_response_minutes,
            coverage.uncovered_neighbourhoods,
            max((move.minutes for move in option.moves), default=None),
            _moves_in_words(scenario, option),
        )
        for option in case.options
        if (coverage := option.coverage)
    ]
    return [
        table_of(
            "Who moves where",
            {"From": "text", "To": "text", "Drive without sirens": "minutes"},
            [(names[i], names[j], minutes) for i, j, minutes in case.decision.moves],
        ).changed(leading=True),
        table_of(
            "Options by number of moves",
            {
                "Move-ups": "count",
                "Advised": "text",
                "Within target": "share",
                "Gain": "points",
                "Mean response": "minutes",
                "Uncovered neighbourhoods": "count",
                "Longest drive": "minutes",
                "Who moves where": "text",
            },
            options,
        ),
        table_of(
            "Who responds",
            {"Order": "count", "From": "text", "Arrives after": "minutes"},
            [
                (n, names[s], float(planner.minutes[s, case.zone]))
                for n, s in enumerate(case.sent, 1)
            ],
        ),
    ]


def _layers(planner: MoveUpPlanner, case: WhatIf) -> tuple[Layer, ...]:
    def layer(title: str, minutes: Floats, scale: str = "response") -> Layer:
        values = tuple(value if np.isfinite(value) else None for value in minutes.tolist())
        return Layer(title=title, format="minutes", values=values, scale=scale)

    gap = planner.response_minutes(case.left)
    layers = [layer("Response without move-ups", gap)]
    if case.decision.moves:
        after = planner.response_minutes(case.left, case.decision.moves)
        with np.errstate(invalid="ignore"):
            saved = layer("Time saved by the move-ups", gap - after, "")
        layers = [layer("Response with move-ups", after), *layers, saved]
    if case.sent:
        layers.append(layer("Response before the incident", planner.response_minutes(case.before)))
    return tuple(layers)


def _notes(planner: MoveUpPlanner, parameters: MoveUpParameters, case: WhatIf) -> list[str]:
    decision, notes = case.decision, []
    if parameters.available is None and not parameters.incident:
        notes.append("No zone was given, so the incident is in the busiest one.")
    if len(case.sent) < case.size:
        notes.append(
            f"The incident needs {counted(case.size, 'unit')}, but only {len(case.sent)} can "
            "come. The rest must come from mutual aid."
        )
    solved = parameters.method in ("model", "kolesar-walker")
    if solved and decision.optimal and decision.neighbourhood > parameters.neighbourhood:
        notes.append(
            f"Too few units can move to cover neighbourhoods of {parameters.neighbourhood}, so "
            f"they were widened to the {decision.neighbourhood} closest stations."
        )
    if not all(option.optimal for option in (decision, *case.options)):
        notes.append("The search stopped early, so better moves may exist. Raise the time limit.")
    shares = [option.coverage.covered_share for option in case.options if option.coverage]
    if (np.diff(shares) < -5e-4).any():
        notes.append(
            "One more move does not always reach more calls in time: the moves are chosen to keep "
            "a unit near every zone, and to staff the stations with the most calls."
        )
    if np.minimum(case.left, planner.staying_at_home).any():
        notes.append("Volunteer units stay at home.")
    kind = f" Unit type: {planner.unit_type}." if planner.unit_type else ""
    notes.append(
        f"Method: {METHODS[parameters.method]}.{kind} The figures are for the first unit to the "
        "next call, once all moves are made, without random delays or traffic by hour."
    )
    return notes + estimate_notes(planner.scenario)
