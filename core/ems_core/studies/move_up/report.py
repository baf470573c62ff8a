"""The move-up study's answer, in the planner's words."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.words import counted, listed, show
from ems_core.relocation.move_up.planner import Coverage, Decision, MoveUpPlanner
from ems_core.relocation.move_up.settings import METHODS
from ems_core.relocation.move_up.what_if import Gap, Option
from ems_core.results.parts import Figure, Layer, Table
from ems_core.results.result import Result
from ems_core.results.tabulate import column, table_of
from ems_core.scenario import Scenario
from ems_core.studies.move_up.parameters import MoveUpParameters
from ems_core.studies.study import provenance
from ems_core.travel.legs import estimate_notes

_WORTH_TELLING = 0.01  # of the calls


class Findings(NamedTuple):
    gap: Gap
    chosen: Option
    options: list[Option]  # by number of moves
    cancelled: bool  # so some options may be missing


def result_of(planner: MoveUpPlanner, parameters: MoveUpParameters, found: Findings) -> Result:
    scenario, gap, chosen = planner.scenario, found.gap, found.chosen
    unmoved = planner.coverage(gap.left)
    title = "Move-ups for the available units"
    if gap.zone is not None and gap.size:
        title = f"Move-ups: {counted(gap.size, 'unit')} to zone {scenario.zones[gap.zone].label}"
    tables = (
        _moves_table(scenario, chosen.decision),
        _options_table(scenario, found, unmoved),
        _responders_table(planner, gap),
    )
    return Result(
        study="move-up",
        title=title,
        summary=_summary(scenario, found, unmoved),
        data=_data(planner, parameters, found, unmoved),
        provenance=provenance(scenario, parameters),
        figures=_figures(chosen, unmoved),
        tables=tuple(table for table in tables if table.rows),
        zones=tuple(zone.id for zone in scenario.zones),
        layers=tuple(_layers(planner, gap, chosen)),
        notes=tuple(_notes(planner, parameters, found)),
    )


def _moves_in_words(scenario: Scenario, decision: Decision, most: int = 50) -> str:
    stations = scenario.stations
    return listed(
        [f"{stations[i].label} to {stations[j].label}" for i, j, _ in decision.moves], most
    )


def _summary(scenario: Scenario, found: Findings, unmoved: Coverage) -> str:
    decision, after = found.chosen.decision, found.chosen.coverage
    if not decision.moves:
        return decision.reason + _still_gains(found.options, unmoved)
    was, now = show(unmoved.covered_share, "share"), show(after.covered_share, "share")
    change = f"stays at {now}" if was == now else f"goes from {was} to {now}"
    return (
        f"Move {counted(len(decision.moves), 'unit')}: {_moves_in_words(scenario, decision, 4)}. "
        f"The share of calls within target {change}."
    )


def _still_gains(options: list[Option], unmoved: Coverage) -> str:
    """The rule for moving can be met while many more calls could be reached in time."""
    for option in options:
        if option.coverage.covered_share >= unmoved.covered_share + _WORTH_TELLING:
            was, now = (show(one.covered_share, "share") for one in (unmoved, option.coverage))
            return (
                f" Even so, {counted(len(option.decision.moves), 'move-up')} would raise the share "
                f"of calls within target from {was} to {now}: see the options."
            )
    return ""


def _figures(chosen: Option, unmoved: Coverage) -> tuple[Figure, ...]:
    return (
        Figure(key="moves", label="Move-ups", value=len(chosen.decision.moves), format="count"),
        Figure(
            key="covered_share_before",
            label="Within target, without move-ups",
            heading="Within target, without moves",
            value=unmoved.covered_share,
            format="share",
        ),
        Figure(
            key="covered_share_after",
            label="Within target, with move-ups",
            heading="Within target, with moves",
            value=chosen.coverage.covered_share,
            format="share",
        ),
        Figure(
            key="mean_response_minutes_after",
            label="Mean response, with move-ups",
            heading="Mean response, with moves",
            value=chosen.coverage.mean_response_minutes,
            format="minutes",
        ),
    )


def _data(
    planner: MoveUpPlanner, parameters: MoveUpParameters, found: Findings, unmoved: Coverage
) -> dict[str, Any]:
    scenario, gap, chosen = planner.scenario, found.gap, found.chosen
    ids = [station.id for station in scenario.stations]

    def answer(decision: Decision) -> dict[str, Any]:
        return {
            "moves": [{"from": ids[i], "to": ids[j], "minutes": t} for i, j, t in decision.moves],
            "neighbourhood": decision.neighbourhood or None,
            "objective": decision.objective,
            "status": "optimal" if decision.optimal else "feasible",
        } | (decision.coverage._asdict() if decision.coverage else {})

    data = answer(chosen.decision) | {
        "method": parameters.method,
        "unit_type": planner.unit_type,
        "reason": chosen.decision.reason or None,
        "incident": None if gap.zone is None else scenario.zones[gap.zone].id,
        "responders": [
            {"station": ids[s], "minutes": float(planner.minutes[s, gap.zone])} for s in gap.sent
        ],
        "available": {id: int(n) for id, n in zip(ids, gap.left, strict=True) if n},
        "before": unmoved._asdict(),
        "after": chosen.coverage._asdict(),
        "options": [answer(option.decision) for option in found.options],
    }
    if parameters.method == "kolesar-walker":
        law = planner.square_root_law
        data["constants"] = {"c1": law.first, "c2": law.second}
    return data


def _moves_table(scenario: Scenario, decision: Decision) -> Table:
    columns = (
        column("from", "From"),
        column("to", "To"),
        column("minutes", "Drive without sirens", "minutes"),
    )
    stations = scenario.stations
    rows = [(stations[i].label, stations[j].label, minutes) for i, j, minutes in decision.moves]
    return table_of("moves", "Who moves where", columns, rows, leading=True)


def _options_table(scenario: Scenario, found: Findings, unmoved: Coverage) -> Table:
    columns = (
        column("moves", "Move-ups", "count", heading="Moves"),
        column("advised", "Advised"),
        column("covered_share", "Within target", "share"),
        column("covered_share_gain", "Gain", "points"),
        column("mean_response_minutes", "Mean response", "minutes"),
        column("uncovered_neighbourhoods", "Uncovered neighbourhoods", "count"),
        column("longest_drive_minutes", "Longest drive", "minutes"),
        column("who_moves_where", "Who moves where"),
    )
    rows = [
        (
            len(option.decision.moves),
            "Yes" if option.decision.moves == found.chosen.decision.moves else "",
            option.coverage.covered_share,
            option.coverage.covered_share - unmoved.covered_share,
            option.coverage.mean_response_minutes,
            option.coverage.uncovered_neighbourhoods,
            max((move.minutes for move in option.decision.moves), default=None),
            _moves_in_words(scenario, option.decision),
        )
        for option in found.options
    ]
    return table_of("options", "Options by number of moves", columns, rows)


def _responders_table(planner: MoveUpPlanner, gap: Gap) -> Table:
    columns = (
        column("order", "Order", "count"),
        column("station", "From"),
        column("minutes", "Arrives after", "minutes"),
    )
    rows = [
        (order, planner.scenario.stations[station].label, float(planner.minutes[station, gap.zone]))
        for order, station in enumerate(gap.sent, 1)
    ]
    return table_of("responders", "Who responds", columns, rows)


def _layers(planner: MoveUpPlanner, gap: Gap, chosen: Option) -> Iterator[Layer]:
    unmoved = planner.response_minutes(gap.left)
    if chosen.decision.moves:
        yield _layer(
            "response_minutes_with_moves",
            "Response with move-ups",
            chosen.minutes,
            heading="Response with moves",
        )
    yield _layer(
        "response_minutes_without_moves",
        "Response without move-ups",
        unmoved,
        heading="Response without moves",
    )
    if chosen.decision.moves:
        with np.errstate(invalid="ignore"):
            saved = unmoved - chosen.minutes
        yield _layer(
            "minutes_saved",
            "Time saved by the move-ups",
            saved,
            heading="Time saved by the moves",
            scale="",
        )
    if gap.sent:
        usual = planner.response_minutes(gap.before)
        yield _layer("response_minutes_before_incident", "Response before the incident", usual)


def _layer(
    key: str, title: str, minutes: Floats, *, heading: str = "", scale: str = "response"
) -> Layer:
    values = tuple(value if np.isfinite(value) else None for value in minutes.tolist())
    return Layer(
        key=key, title=title, heading=heading, format="minutes", values=values, scale=scale
    )


def _notes(planner: MoveUpPlanner, parameters: MoveUpParameters, found: Findings) -> list[str]:
    gap, decision, notes = found.gap, found.chosen.decision, []
    if parameters.available is None and not parameters.incident:
        notes.append("No zone was given, so the incident is in the busiest one.")
    if gap.short:
        notes.append(
            f"The incident needs {counted(gap.size, 'unit')}, but only {len(gap.sent)} can "
            "come. The rest must come from mutual aid."
        )
    solved = parameters.method in ("model", "kolesar-walker")
    if solved and decision.optimal and decision.neighbourhood > parameters.neighbourhood:
        notes.append(
            f"Too few units can move to cover neighbourhoods of {parameters.neighbourhood}, so "
            f"they were widened to the {decision.neighbourhood} closest stations."
        )
    if not all(option.decision.optimal for option in (found.chosen, *found.options)):
        notes.append("The search stopped early, so better moves may exist. Raise the time limit.")
    shares = [option.coverage.covered_share for option in found.options]
    if (np.diff(shares) < -5e-4).any():
        notes.append(
            "One more move does not always reach more calls in time: the moves are chosen to keep "
            "a unit near every zone, and to staff the stations with the most calls."
        )
    if np.minimum(gap.left, planner.staying_at_home).any():
        notes.append("Volunteer units stay at home.")
    kind = f" Unit type: {planner.unit_type}." if planner.unit_type else ""
    notes.append(
        f"Method: {METHODS[parameters.method]}.{kind} The figures are for the first unit to the "
        "next call, once all moves are made, without random delays or traffic by hour."
    )
    notes += estimate_notes(planner.scenario)
    if found.cancelled:
        notes.append(
            "Cancel stopped the search for other numbers of moves, so some may be missing."
        )
    return notes
