"""Merges zones that a dispatch plan would treat alike."""

from heapq import heappop, heappush

import numpy as np

from ems_core.base.arrays import Floats, Ints

_LEAST_WEIGHT = 1e-9  # a zone without calls still needs an area


def merged(features: Floats, weights: Floats, first: Ints, most: int) -> Ints:
    """Each zone's area. `features` is zones x anything; zones that differ in `first` stay apart.

    The area whose calls differ most is cut in two, at the mean of the feature that differs most.
    """
    if len(features) <= most:
        return np.arange(len(features))
    weights = weights + _LEAST_WEIGHT
    heap: list[tuple[float, int, Ints, Ints]] = []

    def add(zones: Ints) -> None:
        gaps = features[zones] - np.average(features[zones], axis=0, weights=weights[zones])
        spread = weights[zones] @ gaps**2
        low = gaps[:, spread.argmax()] < 0
        cost = float(spread.sum()) if 0 < low.sum() < len(zones) else 0.0
        heappush(heap, (-cost, int(zones[0]), zones[low], zones[~low]))

    for group in np.unique(first):
        add(np.flatnonzero(first == group))
    while len(heap) < most and heap[0][0] < 0:
        for half in heappop(heap)[2:]:
            add(half)
    areas = np.empty(len(features), np.int64)
    for number, (_, _, low, high) in enumerate(sorted(heap, key=lambda area: area[1])):
        areas[low] = areas[high] = number
    return areas


def area_means(values: Floats, weights: Floats, areas: Ints) -> Floats:
    """From zones x columns to areas x columns."""
    weights = weights + _LEAST_WEIGHT
    sums = np.column_stack([np.bincount(areas, weights * column) for column in values.T])
    return sums / np.bincount(areas, weights)[:, None]


def typical_zones(features: Floats, weights: Floats, areas: Ints) -> Ints:
    """For each area, the zone most like its mean."""
    gaps = ((features - area_means(features, weights, areas)[areas]) ** 2).sum(axis=1)
    order = np.lexsort((gaps, areas))
    return order[np.searchsorted(areas[order], np.arange(areas.max() + 1))]
