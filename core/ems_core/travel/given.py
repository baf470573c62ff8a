"""Looks up the planner's own travel times for the places of a scenario."""

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.scenario import Matrix, Place, Scenario, Site
from ems_core.scenario.matrix import Kind


def given_minutes(scenario: Scenario, origin: Kind, destination: Kind, every: int = 1) -> Floats:
    """Given times from each place of one kind to each of another; NaN where there are none.

    A station or hospital with no times of its own uses those of its zone. `every` samples the
    origins.
    """
    starts, ends = getattr(scenario, origin)[::every], getattr(scenario, destination)
    minutes = np.full((len(starts), len(ends)), np.nan)
    # The more specific matrix is applied last, and so wins.
    for matrix in sorted(scenario.matrices, key=_specificity):
        rows = _positions(starts, origin, matrix.origin_kind, matrix.origins)
        columns = _positions(ends, destination, matrix.destination_kind, matrix.destinations)
        found = np.ix_(rows >= 0, columns >= 0)
        minutes[found] = matrix.minutes[np.ix_(rows[rows >= 0], columns[columns >= 0])]
    return minutes


def has_zone_matrix(scenario: Scenario) -> bool:
    return any(_specificity(matrix) == 0 for matrix in scenario.matrices)


def _specificity(matrix: Matrix) -> int:
    return (matrix.origin_kind != "zones") + (matrix.destination_kind != "zones")


def _positions(places: tuple[Place, ...], kind: Kind, axis: Kind, ids: tuple[str, ...]) -> Ints:
    """Where each place stands on one axis of a matrix, or -1."""
    if axis not in (kind, "zones"):
        return np.full(len(places), -1)

    def key(place: Place) -> str:
        if not isinstance(place, Site):
            return place.id
        return "" if place.moved else place.id if axis == kind else place.zone

    keys = tuple([place.id for place in places] if kind == "zones" else map(key, places))
    if keys == ids:
        return np.arange(len(ids))
    index = {name: position for position, name in enumerate(ids)}
    return np.array([index.get(name, -1) for name in keys], dtype=np.int64)
