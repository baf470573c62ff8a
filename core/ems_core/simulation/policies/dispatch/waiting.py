"""A busy unit is waited for if it would arrive before any that is available."""

from ems_core.simulation.kernels.marks import kernel, large_kernel
from ems_core.simulation.kernels.records import WORKING, Array, Record, State, World
from ems_core.simulation.kernels.roads import minutes_between, slowness
from ems_core.simulation.policies.declaration import Dispatch

_CAUTION = 0.8  # unknown work is taken at this percentile of what is left of it


def after_unknown_work(
    world: World, state: State, number: int, request: Record, now: float
) -> float:
    return _minutes_after_work(world, state, number, request, now, False)


def after_known_work(world: World, state: State, number: int, request: Record, now: float) -> float:
    """A unit at work knows when it will be done."""
    return _minutes_after_work(world, state, number, request, now, True)


@large_kernel
def _minutes_after_work(
    world: World, state: State, number: int, request: Record, now: float, known: bool
) -> float:
    """When a busy unit is expected at the request, going there straight after its job."""
    roads, unit = world.roads, state.units[number]
    place = unit.goal
    if unit.status == WORKING and known:
        left = state.events[number] - now
    elif unit.status == WORKING and now >= unit.departs:
        left = max(unit.arrives - now, 0.0) + _work_left(world.work[1], now - unit.arrives)
    else:
        working = unit.status == WORKING
        place = unit.start if working else unit.goal
        left = _work_left(world.work[0], now - unit.since if working else 0.0)
        left += 0.0 if working else unit.arrives - now
        if roads.settings.often_transported:
            scene, place = place, world.zones[place].hospital
            left += roads.to_site[scene, place - roads.settings.zones]
            left += world.work[1, world.work.shape[1] // 2]
    drive = minutes_between(roads, place, request.zone) * slowness(roads, request.sirens, now)
    return float(left + drive)


@kernel
def _work_left(times: Array, spent: float) -> float:
    passed = 0
    while passed < len(times) - 1 and times[passed] < spent:
        passed += 1
    return float(max(times[passed + int(_CAUTION * (len(times) - passed))] - max(spent, 0.0), 0.0))


WAIT_UNKNOWN = Dispatch(
    name="wait-unknown",
    aliases=("dp4",),
    label="A busy one if likely sooner (DP4)",
    brief="wait if likely sooner",
    after_work=after_unknown_work,
)
WAIT_KNOWN = Dispatch(
    name="wait-known",
    aliases=("dp5",),
    label="A busy one if surely sooner (DP5)",
    brief="wait if surely sooner",
    after_work=after_known_work,
)
