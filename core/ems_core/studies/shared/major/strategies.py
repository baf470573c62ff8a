"""The four strategies of D. Usanov, Emergency Response Networks (2020), section 2.6."""

from collections.abc import Callable, Iterator, Sequence
from time import monotonic
from typing import TypeVar

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled, InputError
from ems_core.base.executor import map_in_order
from ems_core.base.words import long_time
from ems_core.queueing.incidents import profile_of
from ems_core.scenario import Scenario
from ems_core.scenario.operation import call_type_shares, need_masks
from ems_core.simulation.plan import MoveUpRule, Plan
from ems_core.simulation.runs import load_kernels
from ems_core.studies.shared.moving_up import MovingUp
from ems_core.travel.legs import estimate_notes

T = TypeVar("T")

NAMES = {
    "model": "Move-up model",
    "kolesar-walker": "Kolesar-Walker",
    "current-practice": "Current practice",
    "none": "No move-ups",
}
MODEL, NO_MOVES = 0, len(NAMES) - 1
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


def major_chances(scenario: Scenario, major_units: int) -> Floats:
    """Areas x call types x extra units: the chance that an incident is such, if that is major."""
    extra = profile_of(scenario).extra_units
    needs = np.array([len(masks) for masks in need_masks(scenario)])
    major = needs[:, None] + np.arange(extra.shape[1]) >= major_units
    chances: Floats = extra[:, None, :] * (call_type_shares(scenario)[:, None] * major)
    return chances


def require_major_incidents(scenario: Scenario, major_units: int) -> None:
    chances = major_chances(scenario, major_units).sum(axis=(1, 2))
    if not profile_of(scenario).area_shares(scenario) @ chances:
        raise InputError(
            f"No incident in this scenario needs {major_units} or more units, so none is major. "
            'Give the shares that need 1, 2, 3, ... units under Demand, "Units per incident" '
            "(--set demand.sizes=0.9,0.07,0.02,0.01), or lower the size of a major incident "
            "(--major-units)."
        )


def in_batches(
    work: Callable[[int], T],
    count: int,
    workers: int | None,
    deadline: Deadline,
    least: int,
) -> Iterator[T]:
    """Ends early when time is up or on Cancel, provided that `least` batches are done."""
    load_kernels(deadline.progress.part(0, 0))
    done, began = 0, monotonic()
    try:
        for done, batch in enumerate(map_in_order(work, range(count), workers, deadline), 1):
            yield batch
            left = min((monotonic() - began) * (count / done - 1), deadline.seconds_left) / 60
            more = f": about {long_time(round(left))} left. Cancel keeps what is done" * (left >= 2)
            deadline.progress.report(done / count, f"Simulating{more}")
            if done >= least and deadline.over:
                return
    except Cancelled:
        if done < least:
            raise


def common_notes(scenario: Scenario, settings: MovingUp) -> Sequence[str]:
    few = f", or one that leaves at most {settings.few_units}" * (settings.few_units is not None)
    return [
        f"Move-ups are decided after an incident of {settings.major_units} or more units{few}. A "
        "moved unit goes home when another is posted to the station it covers. A unit driving to "
        f"a station {_DRIVING[scenario.settings.travel.driving_units]}.",
        '"Current practice" is Amsterdam\'s rule of one move-up to the station nearest the '
        "incident. Your own may differ.",
        *estimate_notes(scenario),
        *(note for note in scenario.notes if "assumed" in note.casefold()),
    ]
