"""The four strategies of D. Usanov, Emergency Response Networks (2020), section 2.6."""

from collections.abc import Sequence

from ems_core.base.errors import InputError
from ems_core.scenario import Scenario
from ems_core.simulation.major.chances import major_share
from ems_core.simulation.plan import MoveUpRule, Plan
from ems_core.studies.shared.major.parameters import Strategies
from ems_core.studies.shared.moving_up import MovingUp
from ems_core.travel.legs import estimate_notes

NAMES = {
    "model": "Move-up model",
    "kolesar-walker": "Kolesar-Walker",
    "current-practice": "Current practice",
    "none": "No move-ups",
}
MODEL, NO_MOVES = 0, len(NAMES) - 1
LATE_LABEL, LATE_HEADING = "Calls reached late", "Reached late"
GREEDY_WARNING = " This is a rough answer, with simplified move-ups."
GREEDY_NOTE = (
    "The best move-ups took too long to find within the time limit, so the move-up model and "
    "Kolesar-Walker chose their moves one at a time. That can take more moves, or cover less. For "
    "the exact methods, raise the time limit or study one district."
)
_DRIVING = {
    "on-road": "responds from where it is on the road",
    "at-destination": "counts as there already, which flatters move-ups",
    "finish-trip": "must get there before it responds",
    "third-at-origin": "responds from its origin for a third of the trip",
}


def strategy_plan(settings: MovingUp, method: str, move_volunteers: bool) -> Plan:
    if method == "none":
        return Plan()
    rule = MoveUpRule(
        method,
        settings.willingness,
        settings.neighbourhood,
        settings.major_units,
        settings.few_units,
    )
    return Plan(relocation="move-up", move_ups=rule, move_volunteers=move_volunteers)


def require_major_incidents(scenario: Scenario, major_units: int) -> None:
    if not major_share(scenario, major_units):
        raise InputError(
            f"No incident in this scenario needs {major_units} or more units, so none is major. "
            'Give the shares that need 1, 2, 3, ... units under Demand, "Units per incident" '
            "(--set demand.sizes=0.9,0.07,0.02,0.01), or lower the size of a major incident "
            "(--major-units)."
        )


def strategy_plans(settings: Strategies) -> list[Plan]:
    """One for each of `NAMES`."""
    return [strategy_plan(settings, name, settings.move_volunteers) for name in NAMES]


def strategy_key(measure: str, method: str) -> str:
    """The key of a part that shows one strategy."""
    return f"{measure}_{method.replace('-', '_')}"


def common_notes(scenario: Scenario, settings: MovingUp) -> Sequence[str]:
    few = ""
    if settings.few_units is not None:
        few = f", or one that leaves at most {settings.few_units}"
    return [
        f"Move-ups are decided after an incident of {settings.major_units} or more units{few}. A "
        "moved unit goes home when another is posted to the station it covers. A unit driving to "
        f"a station {_DRIVING[scenario.settings.travel.driving_units]}.",
        '"Current practice" is Amsterdam\'s rule of one move-up to the station nearest the '
        "incident. Your own may differ.",
        *estimate_notes(scenario),
        *(note for note in scenario.notes if "assumed" in note.casefold()),
    ]
