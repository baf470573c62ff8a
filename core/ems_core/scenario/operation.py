"""A scenario's call types, unit types and weekly rhythm, as arrays."""

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.errors import InputError, did_you_mean
from ems_core.scenario.needs import Need, needs_in, type_key
from ems_core.scenario.scenario import Scenario, per_scenario
from ems_core.scenario.settings import CallType
from ems_core.scenario.week import HOURS, by_hour, hours_in

_MOST_TYPES = 30  # each is a bit of a mask


def mean_target(scenario: Scenario) -> float:
    """The zones' targets in minutes, weighted by their demand."""
    return float(scenario.demand_shares @ scenario.target_minutes)


@per_scenario
def unit_types(scenario: Scenario) -> tuple[str, ...]:
    """The fleet's types, each as first spelt. Units without one are of type ""."""
    names: dict[str, str] = {}
    for unit in scenario.fleet:
        names.setdefault(type_key(unit.type), unit.type.strip())
    if len(names) > _MOST_TYPES:
        raise InputError(
            scenario.words(
                "The {fleet} has {count} {unit} types; the limit is {most}. Merge some.",
                count=len(names),
                most=_MOST_TYPES,
            )
        )
    return tuple(names.values()) or ("",)


@per_scenario
def type_of_units(scenario: Scenario) -> Ints:
    """Each unit's place in `unit_types`."""
    keys = [type_key(name) for name in unit_types(scenario)]
    return np.array([keys.index(type_key(unit.type)) for unit in scenario.fleet], dtype=np.int64)


def call_types(scenario: Scenario) -> tuple[CallType, ...]:
    return scenario.settings.demand.call_types or (CallType(),)


def call_type_shares(scenario: Scenario) -> Floats:
    return _shares([kind.share for kind in call_types(scenario)])


def size_shares(scenario: Scenario) -> Floats:
    """The chance that an incident needs 0, 1, 2, ... more units of its first need."""
    return _shares(list(scenario.settings.demand.sizes) or [1.0])


@per_scenario
def need_masks(scenario: Scenario) -> list[list[int]]:
    """For each call type and each unit it needs, a bit for every unit type that will do."""
    keys = [type_key(name) for name in unit_types(scenario)]

    def mask(kind: CallType, need: Need) -> int:
        bits = sum(1 << at for at, key in enumerate(keys) if not need or {key, key + "s"} & need)
        if not bits:
            words, missing = scenario.words, min(need)
            hint = did_you_mean(missing, unit_types(scenario)) or words(" Give {a_unit} that type.")
            raise InputError(
                words(
                    '"{call_type}" needs "{missing}", but no {unit} is of that type.{hint}',
                    call_type=kind.name,
                    missing=missing,
                    hint=hint,
                )
            )
        return bits

    return [[mask(kind, need) for need in needs_in(kind.needs)] for kind in call_types(scenario)]


@per_scenario
def on_duty(scenario: Scenario) -> Flags:
    """Hours of the week x units."""
    shifts = np.array([hours_in(unit.shift) for unit in scenario.fleet], dtype=bool)
    return np.ascontiguousarray(shifts.reshape(-1, HOURS).T)


@per_scenario
def periods_of(scenario: Scenario) -> tuple[tuple[str, ...], Ints]:
    """The names of the periods that have any hours, and each hour's place among them."""
    names = np.full(HOURS, "Other hours", dtype=object)
    periods = sorted(scenario.settings.periods, key=lambda period: not period.hours.strip())
    for period in reversed(periods):
        names[hours_in(period.hours)] = period.name
    listed = dict.fromkeys([*(period.name for period in periods), "Other hours"])
    used = tuple(name for name in listed if name in names)
    return used, np.array([used.index(name) for name in names], dtype=np.int64)


def demand_factors(scenario: Scenario) -> Floats:
    """The call rate in each hour of the week, over the mean rate."""
    return HOURS * _shares(by_hour(scenario.settings.demand.by_hour).tolist())


def traffic_factors(scenario: Scenario) -> Floats:
    return by_hour(scenario.settings.travel.by_hour)


def _shares(weights: list[float]) -> Floats:
    shares: Floats = np.array(weights) / sum(weights)
    return shares
