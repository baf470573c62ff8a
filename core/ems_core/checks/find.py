"""Runs the checks in order. A later stage needs the earlier ones to pass."""

from ems_core.base.errors import InputError
from ems_core.checks.coordinates import coordinate_problems
from ems_core.checks.defaults import default_problems
from ems_core.checks.load import area_problems, load_problems, staffing_problems
from ems_core.checks.magnitudes import magnitude_problems
from ems_core.checks.problem import Problem
from ems_core.checks.roads import road_problems
from ems_core.checks.rows import fleet_problems, table_problems
from ems_core.checks.service import reach_problems
from ems_core.checks.times import missing_time_problems, speed_problems
from ems_core.scenario import Scenario, per_scenario

_MOST_SHOWN = 8


def find_problems(scenario: Scenario) -> list[Problem]:
    """Everything that is wrong or doubtful, errors first."""
    return list(_examine(scenario)[0])


def require_usable(scenario: Scenario) -> None:
    """Raise `InputError`, naming the errors, unless studies can run on the scenario."""
    errors = [found.message for found in find_problems(scenario) if found.severity == "error"]
    if len(errors) > _MOST_SHOWN:
        errors[_MOST_SHOWN:] = [f"And {len(errors) - _MOST_SHOWN} more, which Check lists."]
    if errors:
        raise InputError("\n".join(errors))


def has_sound_times(scenario: Scenario) -> bool:
    """Whether travel times and demand can be trusted, whatever is wrong with the fleet."""
    return _examine(scenario)[1]


@per_scenario
def _examine(scenario: Scenario) -> tuple[tuple[Problem, ...], bool]:
    with scenario.words.speaking():
        problems, sound = _problems(scenario)
    return tuple(sorted(problems, key=lambda found: found.severity != "error")), sound


def _problems(scenario: Scenario) -> tuple[list[Problem], bool]:
    if extreme := magnitude_problems(scenario):
        return extreme, False
    problems = default_problems(scenario) + table_problems(scenario)
    try:
        problems += coordinate_problems(scenario)
    except InputError as error:
        problems.append(Problem("error", str(error), "settings", field="crs"))
    problems += missing_time_problems(scenario)
    sound = not any(found.severity == "error" for found in problems)
    problems += fleet_problems(scenario) + staffing_problems(scenario) + area_problems(scenario)
    if sound:
        problems += road_problems(scenario)
        problems += speed_problems(scenario) + reach_problems(scenario)
        if not any(found.field in ("type", "demand.call_types") for found in problems):
            problems += load_problems(scenario)
    return problems, sound
