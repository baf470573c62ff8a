"""The week as a few spells of steady load and staffing, each a queueing system of its own.

Lateness rises faster than load, so an average hour hides the peaks and the thinly staffed hours.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.progress import Progress
from ems_core.queueing.build import whole_units
from ems_core.queueing.system import Evaluation, System
from ems_core.scenario import Scenario
from ems_core.scenario.operation import demand_factors, on_duty

Method = Callable[[System, Ints, Progress], Evaluation]
_MOST_SPELLS = 6
_CELLS = 200_000  # staffed stations x zones x spells: about a twentieth of a second
_ALIKE = 0.01  # a variance, in units squared, that is not worth another spell
_PEAK_STRAIN = 0.9


class Spell(NamedTuple):
    """Hours of the week that are alike; they need not be adjacent."""

    hours: float  # its share of the week
    calls: float  # its share of the calls
    load: float  # over the week's mean
    duty: Floats  # by unit: the share of these hours that it is on duty
    idle_minutes: float = 0.0  # how long its average call waits for any unit to come on duty
    shift_minutes: float = 7 * 24 * 60.0  # from one change of staffing to the next


def spells_of(
    scenario: Scenario, system: System, units: Ints, most: int | None = None
) -> list[Spell]:
    """Halves the most mixed hours, by load or by the duty of one of `units`, into `most` spells."""
    if most is None:
        cells = len(system.rates) * len(np.unique(scenario.homes))
        most = int(np.clip(_CELLS // max(cells, 1), 3, _MOST_SPELLS))
    demand, duty = demand_factors(scenario), on_duty(scenario)[:, units]
    job = float(system.shares @ system.work)
    load = _lagged(demand, job / 60)
    in_units = np.column_stack([load * system.rates.sum() * job, duty])
    groups = [np.arange(len(demand))]
    while len(groups) < most:
        mixed = np.array([in_units[hours].var(axis=0) * len(hours) for hours in groups])
        at = int(mixed.sum(axis=1).argmax())
        if mixed[at].sum() < _ALIKE * len(demand) / _MOST_SPELLS**2:
            break
        hours, by = groups.pop(at), int(mixed[at].argmax())
        if mixed[at, 1:].any() and mixed[at, 1:].sum() > mixed[at, 0] / 4:
            by = 1 + int(mixed[at, 1:].argmax())  # an empty station matters more than a busy one
        high = in_units[hours, by] > in_units[hours, by].mean()
        groups += [hours[high], hours[~high]]
    waits, shifts = demand * _until_staffed(duty), _shift_minutes(duty)
    return [
        Spell(
            hours=len(hours) / len(demand),
            calls=demand[hours].sum() / demand.sum(),
            load=load[hours].mean(),
            duty=duty[hours].mean(0),
            idle_minutes=waits[hours].sum() / max(demand[hours].sum(), 1e-300),
            shift_minutes=shifts[hours].mean(),
        )
        for hours in groups
    ]


def _until_staffed(duty: Flags) -> Floats:
    """By hour of the week: the minutes from its middle until a unit is on duty."""
    hours, staffed = np.arange(len(duty)), duty.sum(axis=1) > 0
    ahead = staffed[(hours[:, None] + hours) % len(duty)].argmax(axis=1)
    minutes: Floats = 60 * np.maximum(ahead - 0.5, 0)
    return minutes


def _shift_minutes(duty: Flags) -> Ints:
    """By hour of the week: how long the units then on duty stay the same."""
    changes = (duty != np.roll(duty, 1, axis=0)).any(axis=1)
    shifts = changes.cumsum() % max(changes.sum(), 1)
    minutes: Ints = 60 * np.bincount(shifts)[shifts]
    return minutes


def _lagged(demand: Floats, job_hours: float) -> Floats:
    """Units stay busy with the calls of earlier hours, which flattens a short peak."""
    kept = job_hours / (1 + job_hours)
    weights = kept ** np.arange(len(demand), dtype=float)
    earlier = (np.arange(len(demand))[:, None] - np.arange(len(demand))) % len(demand)
    load: Floats = (demand[earlier] * weights).sum(axis=1) / weights.sum()
    return load


def staffing(spells: Sequence[Spell], homes: Ints, units: Ints, stations: int) -> Ints:
    """Spells x stations, with `units` (places in `duty`; -1 for one with no shift) at `homes`."""
    duties = (np.append(spell.duty, 1.0)[units] for spell in spells)
    return np.array([whole_units(np.bincount(homes, duty, stations)) for duty in duties])


def evaluate_week(
    system: System,
    usual: Ints,
    spells: Sequence[Spell],
    plans: Ints,
    method: Method,
    progress: Progress,
    *,
    staffed_hours_only: bool = False,
) -> Evaluation:
    """`plans` has a row for each spell. The answer lists the units of `usual`, the mean plan.

    With `staffed_hours_only`, calls that would wait for the next shift count as lost.
    """
    if len(spells) == 1:
        return method(system, usual, progress)
    steps = np.linspace(0, 1, len(spells) + 2)
    # A peak ends before its queue can grow without end, but the week must fit.
    week = method(system, usual, progress.part(0, steps[1])) if system.queued else None
    worked, on_hand = np.zeros((2, len(usual)))
    minutes, answered, covered = np.zeros((3, len(system.rates)))
    for at, (spell, plan) in enumerate(zip(spells, plans, strict=True), 1):
        steady = replace(system, rates=system.rates * max(spell.load, 1e-9))
        if week:
            steady = replace(steady, most_strain=_most_strain(spell, int(plan.sum()), system, week))
        found = method(steady, plan, progress.part(steps[at], steps[at + 1]))
        if week and not plan.any() and not staffed_hours_only:  # its calls wait for the next shift
            found = replace(found, response=week.response + spell.idle_minutes, lost=week.lost)
        worked += spell.hours * np.bincount(found.stations, np.minimum(found.busy, 1), len(plan))
        on_hand += spell.hours * plan
        calls = spell.calls * (1 - found.lost)
        minutes += calls * np.where(calls > 0, found.response, 0)
        answered += calls
        covered += spell.calls * found.covered
    if week:  # a backlog is worked off in other hours, by whoever has the time
        spare = on_hand - worked
        worked += spare * np.clip((week.at_work - worked.sum()) / max(spare.sum(), 1e-300), 0, 1)
    stations = np.repeat(np.arange(len(usual)), usual)
    return Evaluation(
        stations=stations,
        busy=np.minimum(worked / np.maximum(on_hand, 1e-300), 1)[stations],
        response=np.where(answered > 0, minutes / (answered + 1e-300), np.inf),
        lost=np.clip(1 - answered, 0, 1).round(14),
        covered=np.clip(covered, 0, 1),
        in_week=(float(worked.sum()), float(on_hand.sum())),
    )


def _most_strain(spell: Spell, units: int, system: System, week: Evaluation) -> float:
    """The strain whose steady queue is the mean backlog that can build up within a shift.

    That is the calls over capacity, plus the swing of a random walk that stops at zero.
    """
    calls = float(system.rates.sum()) * spell.shift_minutes
    come, done = calls * spell.load, calls * units / max(week.at_work, 1e-9)
    backlog = max(come - done, 0) / 2 + 2 / 3 * np.sqrt(2 * (come + done) / np.pi)
    return max(week.busy_fraction, min(float(backlog / (1 + backlog)), _PEAK_STRAIN))
