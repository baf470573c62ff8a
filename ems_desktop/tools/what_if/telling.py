"""A what-if's answer in words, and as marks on the map."""

from collections import Counter

from ems_core.base.words import counted, show
from ems_core.relocation.move_up.settings import METHODS
from ems_core.relocation.move_up.what_if import (
    Option,
)
from ems_core.studies.cards.words import move_line, responder_line
from ems_core.studies.shared.wording import whole_minutes
from ems_desktop.map.live import Pin, Point
from ems_desktop.map.shading import Shading, shade, shade_lateness
from ems_desktop.map.symbols import Symbol
from ems_desktop.map.tokens import Token
from ems_desktop.tools.what_if.answer import Answer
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
    return answer.gap.zone is None and bool((answer.gap.left == answer.planner.at_home).all())


def warning(answer: Answer) -> str:
    words = []
    if answer.gap.short:
        words.append(f"The incident is {counted(answer.gap.short, 'unit')} short.")
    if not answer.gap.left.any():
        words.append("No unit is left for another call.")
    return " ".join([*words, "Ask for mutual aid."]) if words else ""


def summary(answer: Answer, choice: Option) -> str:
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


def is_advised(choice: Option) -> bool:
    """The other methods are there only to compare."""
    return choice.method == "model" and choice.advised


def _label(choice: Option) -> str:
    if choice.method != "model":
        return f"Compare: {METHODS[choice.method]}"
    count = len(choice.decision.moves)
    label = f"Best with {counted(count, 'move')}" if count else "No moves"
    return f"{label} (advised)" if choice.advised else label


def cells(answer: Answer, choice: Option) -> list[str]:
    coverage, count = choice.coverage, len(choice.decision.moves)
    gain = 100 * (coverage.covered_share - answer.choices[0].coverage.covered_share)
    return [
        _label(choice),
        str(count),
        show(choice.staffed_share, "share"),
        show(coverage.covered_share, "share"),
        f"{gain:+.1f}" if count else "",
        show(coverage.mean_response_minutes, "minutes"),
    ]


def orders(answer: Answer, choice: Option) -> list[str]:
    names, decision = answer.names, choice.decision
    lines = [f"Move up: {move_line(move, names)}" for move in decision.moves] or [decision.reason]
    for station, units in Counter(answer.gap.sent).items():
        minutes = float(answer.planner.minutes[station, answer.gap.zone])
        lines.append(f"Respond: {responder_line(names[station], units, minutes)}")
    if decision.moves and decision.neighbourhood:
        closest = counted(decision.neighbourhood, "station")
        lines.append(f"Every zone then has a unit within its closest {closest}.")
    if not decision.optimal:
        lines.append("The time ran out: there may be better moves.")
    return lines


def scene(answer: Answer, choice: Option, after: bool) -> Scene:
    """With `after`, the arrows of `choice` and what its moves leave; otherwise the gap."""

    def spot(station: int) -> Point:
        x, y = answer.layout.stations[station].tolist()
        return x, y

    shown, scenario = choice if after else answer.choices[0], answer.scenario
    pins, moves = [], shown.decision.moves
    if answer.gap.zone is not None:
        x, y = answer.layout.zones[answer.gap.zone].tolist()
        for station, units in Counter(answer.gap.sent).items():
            west, south = spot(station)
            words = f"{counted(units, 'unit')} from {answer.names[station]}"
            pins.append(Pin(RESPONDER._replace(radius=1), (west, south), "", (x, y)))
            pins.append(Pin(RESPONDER, ((west + x) / 2, (south + y) / 2), words))
        pins.append(Pin(INCIDENT, (x, y), f"Incident at {scenario.zones[answer.gap.zone].label}"))
    stations = [
        (Symbol("volunteer" if scenario.stations[at].volunteer else "station", units), spot(at))
        for at, units in enumerate(shown.decision.after(answer.gap.left))
        if units
    ]
    arrows = [Arrow(spot(a), spot(b), whole_minutes(minutes)) for a, b, minutes in moves]
    key = list(_KEY)
    if any(station.volunteer for station in scenario.stations):
        key.append((Symbol("volunteer", 1, 6), "Volunteer"))
    return Scene("What if", pins, key, _shading(answer, shown), stations=stations, arrows=arrows)


def _shading(answer: Answer, shown: Option) -> Shading:
    targets, count = answer.scenario.target_minutes, len(shown.decision.moves)
    when = f"after {counted(count, 'move')}" if count else "with no moves"
    title = "Response time " + ("with every unit at home" if is_quiet(answer) else when)
    note = f"{show(shown.coverage.covered_share, 'share')} within target"
    if (targets == targets[0]).all():
        return shade(title, shown.minutes, "minutes", pivot=float(targets[0]), note=note)
    return shade_lateness(title, shown.minutes - targets, note)
