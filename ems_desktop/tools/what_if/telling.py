"""A what-if's answer in words, and as marks on the map."""

import numpy as np

from ems_core.base.words import counted, show
from ems_core.studies.shared.wording import whole_minutes
from ems_desktop.map.live import Pin, Point
from ems_desktop.map.shading import Shading, shade, shade_lateness
from ems_desktop.map.symbols import Symbol
from ems_desktop.map.tokens import Token
from ems_desktop.tools.what_if.answer import Answer, Choice
from ems_desktop.tools.what_if.scene import INCIDENT, MOVE, RESPONDER, Arrow, Scene

_KEY: list[tuple[Symbol | Token, str]] = [
    (INCIDENT._replace(radius=7), "Incident"),
    (RESPONDER, "Responds"),
    (MOVE, "Moves up"),
    (Symbol("station", 1, 7), "Units available"),
    (Symbol("station", 0, 7), "Empty station"),
]


def is_quiet(answer: Answer) -> bool:
    """Whether nothing has been asked yet."""
    return answer.zone is None and bool((answer.left == answer.planner.at_home).all())


def warning(answer: Answer) -> str:
    short = 0 if answer.zone is None else answer.question.size - answer.sent.total()
    words = [f"The incident is {counted(short, 'unit')} short."] * (short > 0)
    words += ["No unit is left for another call."] * (not answer.left.any())
    return " ".join([*words, "Ask for mutual aid."]) if words else ""


def summary(answer: Answer, choice: Choice) -> str:
    normal = show(answer.normal.covered_share, "share")
    if is_quiet(answer):
        return (
            f"With every unit at home, {normal} of calls can be reached in time. Click the map "
            "to place an incident, or a station to switch a unit off."
        )
    gap = show(answer.choices[0].coverage.covered_share, "share")
    words = f"Calls within target: {normal} normally, {gap} now"
    if not (count := len(choice.decision.moves)):
        return f"{words}."
    after = show(choice.coverage.covered_share, "share")
    return f"{words}, {after} after {counted(count, 'move')}."


def cells(answer: Answer, choice: Choice) -> list[str]:
    coverage, count = choice.coverage, len(choice.decision.moves)
    gain = 100 * (coverage.covered_share - answer.choices[0].coverage.covered_share)
    staffed = np.sign(choice.decision.after(answer.left))
    label = choice.label if choice.method == "model" else f"Compare: {choice.label}"
    return [
        label + " (advised)" * choice.recommended,
        str(count),
        show(float(answer.planner.area_shares @ staffed), "share"),
        show(coverage.covered_share, "share"),
        f"{gain:+.1f}" if count else "",
        show(coverage.mean_response_minutes, "minutes"),
    ]


def orders(answer: Answer, choice: Choice) -> list[str]:
    names, decision = answer.names, choice.decision
    lines = [
        f"Move up: {names[origin]} → {names[destination]} ({whole_minutes(minutes)})"
        for origin, destination, minutes in decision.moves
    ] or [decision.reason]
    for station, units in answer.sent.items():
        minutes = whole_minutes(float(answer.planner.minutes[station, answer.zone]))
        lines.append(f"Respond: {f'{units} × ' * (units > 1)}{names[station]} ({minutes})")
    if decision.moves and decision.neighbourhood:
        closest = counted(decision.neighbourhood, "station")
        lines.append(f"Every zone then has a unit within its closest {closest}.")
    if not decision.optimal:
        lines.append("The time ran out: there may be better moves.")
    return lines


def scene(answer: Answer, choice: Choice, after: bool) -> Scene:
    """With `after`, the arrows of `choice` and what its moves leave; otherwise the gap."""

    def spot(station: int) -> Point:
        x, y = answer.layout.stations[station].tolist()
        return x, y

    shown, scenario = choice if after else answer.choices[0], answer.question.scenario
    pins, moves = [], shown.decision.moves
    if answer.zone is not None:
        x, y = answer.layout.zones[answer.zone].tolist()
        for station, units in answer.sent.items():
            west, south = spot(station)
            words = f"{counted(units, 'unit')} from {answer.names[station]}"
            pins.append(Pin(RESPONDER._replace(radius=1), (west, south), "", (x, y)))
            pins.append(Pin(RESPONDER, ((west + x) / 2, (south + y) / 2), words))
        pins.append(Pin(INCIDENT, (x, y), f"Incident at {scenario.zones[answer.zone].label}"))
    stations = [
        (Symbol("volunteer" if scenario.stations[at].volunteer else "station", units), spot(at))
        for at, units in enumerate(shown.decision.after(answer.left))
        if units
    ]
    arrows = [Arrow(spot(a), spot(b), whole_minutes(minutes)) for a, b, minutes in moves]
    key = _KEY + [(Symbol("volunteer", 1, 6), "Volunteer")] * any(
        station.volunteer for station in scenario.stations
    )
    return Scene("What if", pins, key, _shading(answer, shown), stations=stations, arrows=arrows)


def _shading(answer: Answer, shown: Choice) -> Shading:
    targets, count = answer.question.scenario.target_minutes, len(shown.decision.moves)
    when = f"after {counted(count, 'move')}" if count else "with no moves"
    title = "Response time " + ("with every unit at home" if is_quiet(answer) else when)
    note = f"{show(shown.coverage.covered_share, 'share')} within target"
    if (targets == targets[0]).all():
        return shade(title, shown.minutes, "minutes", pivot=float(targets[0]), note=note)
    return shade_lateness(title, shown.minutes - targets, note)
