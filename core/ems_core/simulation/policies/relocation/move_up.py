"""Move-ups after major incidents: the planner orders them, and the kernel here ends them.

D. Usanov, Emergency Response Networks (2020), sections 2.4 and 2.6.1.
"""

from dataclasses import replace

from ems_core.relocation.move_up.settings import METHODS
from ems_core.simulation.kernels.marks import large_kernel
from ems_core.simulation.kernels.readiness import can_be_moved, needs_post
from ems_core.simulation.kernels.records import (
    AVAILABLE,
    NONE,
    OFF_DUTY,
    Array,
    Policy,
    Roads,
    State,
)
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.declaration import Relocation


def keep_cover(roads: Roads, policy: Policy, state: State, kind: int, now: float) -> None:
    """A freed unit returns to the station it covers, or else home. That may relieve another."""
    units, covering, major = state.units, False, False
    for unit in units:
        if unit.type == kind:
            if unit.status == OFF_DUTY:
                unit.cover = NONE
            elif needs_post(unit, kind):
                unit.order = unit.home if unit.cover == NONE else unit.cover
            covering |= unit.cover != NONE
            major |= (unit.request != NONE) & (unit.request == unit.major)
    while covering:
        covering = False
        for number in range(len(units)):
            unit = units[number]
            if unit.type != kind or unit.cover == NONE:
                continue
            if unit.status == AVAILABLE and not can_be_moved(roads, unit, now):
                continue
            if _is_relieved(units, number, major):
                unit.cover, covering = NONE, True
                if unit.status == AVAILABLE:
                    unit.order = unit.home


@large_kernel
def _is_relieved(units: Array, number: int, major: bool) -> bool:
    """By another unit posted there; or, the major incidents being over, by none being due back."""
    unit, awaited = units[number], major
    for at in range(len(units)):
        other = units[at]
        if at != number and other.type == unit.type:
            if other.order == unit.cover:
                return True
            awaited |= (other.home == unit.cover) & (other.request != NONE)
    return not awaited


def _describe(plan: Plan) -> str:
    method = METHODS[plan.move_ups.method if plan.move_ups else "model"]
    return f"moving up after major incidents ({method})"


_WHEN = ("move_volunteers", "major_units", "few_units")
MODEL = Relocation(
    name="move-up",
    label="Major {incidents}: {move_up} model",
    brief="{move_up} model",
    only_for="emergency",
    because="it would also cover machines that are down",
    settings=(*_WHEN, "neighbourhood", "willingness"),
    relocate=keep_cover,
    describe=_describe,
    moves_up=True,
)
KOLESAR_WALKER = replace(
    MODEL,
    name="kolesar-walker",
    aliases=("kw",),
    label="Major {incidents}: Kolesar-Walker",
    brief="{move_ups} by least cost",
    runs_as=MODEL.name,
)
CURRENT_PRACTICE = replace(
    MODEL,
    name="current-practice",
    aliases=("cp",),
    label="Major {incidents}: current practice",
    brief="one {move_up} a major {incident}",
    settings=_WHEN,
    runs_as=MODEL.name,
)
PLANNER_METHODS = {
    MODEL.name: "model",
    KOLESAR_WALKER.name: "kolesar-walker",
    CURRENT_PRACTICE.name: "current-practice",
}
