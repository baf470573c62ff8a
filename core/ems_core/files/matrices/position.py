"""Joins times to the places by their order, which only the planner can vouch for."""

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.errors import InputError
from ems_core.base.vocabulary import say
from ems_core.files.matrices.file import Axis, Times
from ems_core.scenario import Scenario
from ems_core.scenario.matrix import Kind

Order = tuple[Kind, ...]
_BOTH: Order = ("stations", "zones")
_ALL: Order = ("stations", "zones", "hospitals")
_ORDERS: tuple[tuple[Order, Order], ...] = (
    (("stations",), ("zones",)),
    (("zones",), ("zones",)),
    (_BOTH, _BOTH),
    (_ALL, _ALL),
)


def in_order(label: str, parts: list[Floats], scenario: Scenario) -> tuple[Floats, Axis, Axis]:
    """The parts as one matrix, side by side or one below the other, and its two axes."""
    wholes = [
        np.concatenate(parts, axis)
        for axis in ((0, 1) if len(parts) > 1 else (0,))
        if len({part.shape[1 - axis] for part in parts}) == 1
    ]
    fits = [
        (whole, order)
        for whole in wholes
        for order in _ORDERS
        if whole.shape == tuple(sum(len(getattr(scenario, k)) for k in side) for side in order)
    ]
    if not fits:
        shape = " or ".join(f"{len(w):,} by {w.shape[1]:,}" for w in wholes) or "of unequal parts"
        raise InputError(
            say(
                "{label} cannot be joined by position: it is {shape}, and there are "
                "{rows:stations} and {columns:zones}. It needs a row for each {station} and a "
                "column for each {zone}, or a square of all {zones}, or of the {stations} and "
                "then the {zones}.",
                label=label,
                shape=shape,
                rows=len(scenario.stations),
                columns=len(scenario.zones),
            )
        )
    # With as many stations as zones, only times between zones have a diagonal of zeros.
    square = [fit for fit in fits if fit[1][0] == fit[1][1] and not fit[0].diagonal().any()]
    whole, (rows, columns) = (square or fits)[0]
    return whole, _axis(rows, scenario), _axis(columns, scenario)


def _axis(kinds: Order, scenario: Scenario) -> Axis:
    axis: Axis = {}
    for kind in kinds:
        start = sum(map(len, axis.values()))
        axis[kind] = {place.id: at for at, place in enumerate(getattr(scenario, kind), start)}
    return axis


def by_row_number(times: Times) -> Floats:
    """A table's times in the order of its ids, which are row numbers. A wide one is as it is."""
    if times.wide:
        return times.minutes
    places = []
    for ids in (times.origins, times.destinations):
        numbers = np.array([int(id) if id.isdecimal() and len(id) < 7 else -1 for id in ids])
        if numbers.min() < 0 or np.ptp(numbers) + 1 != len(ids):
            raise InputError(
                f"{times.label} cannot be joined by position: its from and to columns must hold "
                "row numbers, with none left out. Give it the places' ids or names instead."
            )
        places.append(np.argsort(numbers))
    return times.minutes[np.ix_(*places)]
