"""From a situation as the planner describes it to the arrays that the policy reads."""

from collections.abc import Mapping, Sequence

from ems_core.base.errors import InputError
from ems_core.base.words import listed
from ems_core.scenario import Scenario
from ems_core.scenario.lookup import place_named, position_in
from ems_core.scenario.needs import type_key
from ems_core.scenario.operation import call_types, need_masks
from ems_core.simulation.kernels import situation as s
from ems_core.simulation.kernels.records import NONE
from ems_core.simulation.kernels.situation import Situation
from ems_core.studies.advise.parameters import AdviseParameters, Down, Whereabouts


def describe_to(now: Situation, scenario: Scenario, given: AdviseParameters) -> tuple[int, int]:
    """Fill a fresh situation. Returns the event, and the machine or engineer that it is about."""
    now.engineers["status"] = s.IDLE
    numbers = {unit.id: number for number, unit in enumerate(scenario.fleet)}
    _require_once([one.engineer for one in given.crew], "Engineer")
    down = [place_named(scenario.zones, one.machine, "machine") for one in given.down]
    _require_once([scenario.zones[machine].id for machine in down], "Machine")
    for machine, one in zip(down, given.down, strict=True):
        _fail(now, scenario, machine, one)
    for entry in given.crew:
        _put(now, scenario, _find(entry.engineer, numbers, "engineer"), entry)
    if given.event == "failure":
        if not given.machine:
            raise InputError("Say which machine has failed: under Machine, or with --machine.")
        machine = place_named(scenario.zones, given.machine, "machine")
        if now.machines["state"][machine] == s.TAKEN:
            raise InputError(f'Machine "{given.machine}" has an engineer already. Choose another.')
        if machine not in down:
            _fail(now, scenario, machine, Down())
        return s.FAILURE, machine
    if not given.engineer:
        raise InputError("Say which engineer it is about (--engineer).")
    number = _find(given.engineer, numbers, "engineer")
    engineer = now.engineers[number]
    if given.event == "at-base":
        if engineer["status"] != s.IDLE:
            raise InputError(f'Put "{given.engineer}" at the base that was reached (--crew).')
        engineer["left"] = 0.0
        return s.AT_BASE, number
    if engineer["status"] != s.BUSY or engineer["left"] > 0:
        raise InputError(
            f'Say which machine "{given.engineer}" has been repairing, as in '
            f'--crew "{given.engineer}=repairing {scenario.zones[0].id}".'
        )
    engineer["status"], now.machines["state"][engineer["place"]] = s.IDLE, s.UP
    return s.REPAIRED, number


def _fail(now: Situation, scenario: Scenario, machine: int, down: Down) -> None:
    kinds = call_types(scenario)
    kind = max(range(len(kinds)), key=lambda at: kinds[at].share)
    if down.type:
        names = {type_key(one.name): at for at, one in enumerate(kinds)}
        kind = _find(type_key(down.type), names, "type of failure")
    target = kinds[kind].target_minutes or scenario.target_minutes[machine]
    now.machines[machine] = down.minutes, target, s.WAITING, need_masks(scenario)[kind][0], NONE


def _put(now: Situation, scenario: Scenario, number: int, entry: Whereabouts) -> None:
    engineer, machines = now.engineers[number], len(scenario.zones)
    if entry.doing == "off":
        engineer["status"] = s.OFF
        return
    engineer["left"] = entry.minutes if entry.doing in ("sent", "moving") else 0.0
    if entry.doing in ("at", "moving"):
        base = machines + place_named(scenario.stations, entry.place, "base")
        engineer["place"] = base
        engineer["origin"] = _origin(scenario, entry.origin) if entry.origin else base
        return
    machine = place_named(scenario.zones, entry.place, "machine")
    if now.machines["state"][machine] == s.TAKEN:
        raise InputError(f'Two engineers are given machine "{entry.place}". Correct one of them.')
    if now.machines["state"][machine] == s.UP:
        _fail(now, scenario, machine, Down())
    engineer["status"], now.machines["state"][machine] = s.BUSY, s.TAKEN
    engineer["place"] = engineer["origin"] = machine


def _origin(scenario: Scenario, name: str) -> int:
    places = {zone.id: at for at, zone in enumerate(scenario.zones)}
    for at, base in enumerate(scenario.stations, len(scenario.zones)):
        places.setdefault(base.id, at)
        places.setdefault(f"base {base.id}", at)
    return _find(name, places, "machine or base")


def _find(name: str, known: Mapping[str, int], what: str) -> int:
    return position_in(known, name, what, f"Choose from {listed(list(known))}.")


def _require_once(names: Sequence[str], what: str) -> None:
    for name in sorted({name for name in names if names.count(name) > 1}):
        raise InputError(f'{what} "{name}" is given twice. Remove one.')
