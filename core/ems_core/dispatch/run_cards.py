"""A dispatch plan simplified to what fits on a card: for each area, a short list of stations.

The dispatcher goes down the list and takes one unit at each line whose station has one, until
enough are sent. Past its end the closest go. A station can be on several lines.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.dispatch.model import Choose, DispatchModel

NO_LINE = -1  # the fleet has fewer units than the card has lines
_NOISE = 0.02  # a closer station keeps its line unless another is wanted this much more often
Lines = tuple[tuple[int, bool], ...]  # each a station, and whether it passes over a closer one


@dataclass(frozen=True)
class Sample:
    """States that calls meet under a plan, and what it does in them."""

    available: Ints  # states x stations
    weights: Floats
    choices: Ints  # states x areas x sent


def remembered(choose: Choose) -> Choose:
    known: dict[bytes, Ints] = {}

    def recall(available: Ints) -> Ints:
        key = available.tobytes()
        if key not in known:
            if len(known) > 50_000:
                known.clear()
            known[key] = choose(available).astype(np.int16)
        return known[key]

    return recall


def sample_of(
    model: DispatchModel, choose: Choose, calls: int, seed: int, stop: Callable[[], bool]
) -> Sample:
    """Runs the model from a full fleet. There is always at least that first state."""
    random, total = np.random.default_rng(seed), model.rates.sum()
    areas = random.choice(len(model.rates), calls, p=model.rates / total)
    back = -np.expm1(-model.return_rate * random.exponential(1 / total, calls))
    available = model.units.astype(np.int64)
    seen: dict[tuple[int, ...], int] = {}
    choices = []
    for area, chance in zip(areas, back, strict=True):
        key, choice = tuple(available.tolist()), choose(available.copy())
        if key not in seen:
            choices.append(choice)
        seen[key] = seen.get(key, 0) + 1
        if stop():
            break
        available -= np.bincount(choice[area], minlength=model.outside + 1)[:-1]
        available += random.binomial(model.units - available, chance)
    counts = np.array(list(seen.values()))
    return Sample(np.array(list(seen)), counts / counts.sum(), np.array(choices))


def fitted_lists(model: DispatchModel, sample: Sample, lines: int, longest_delay: float) -> Ints:
    """Areas x lines. Each line gets the station that the plan most often sends, of the times
    that the dispatcher gets to that line and finds a unit there.

    Late is late to the plan, so it may send a far unit to a call that none can reach in time. A
    card names no station over `longest_delay` minutes further than the closest it passes over.
    """
    lists = np.full((len(model.rates), lines), NO_LINE)
    stations = np.arange(model.outside)
    for area, row in enumerate(lists):
        wanted = (sample.choices[:, area, :, None] == stations).sum(axis=1)
        free, short = sample.available.copy(), np.full(len(wanted), model.sent)
        room = np.minimum(model.units, model.sent)
        minutes = model.minutes[:, area]
        order = np.argsort(minutes, kind="stable")
        for line in range(min(lines, int(room.sum()))):
            weights = sample.weights * (short > 0)
            agreed = weights @ ((wanted > 0) & (free > 0)) / (weights @ (free > 0) + 1e-12)
            agreed[(room == 0) | (minutes > minutes[room > 0].min() + longest_delay)] = -1
            row[line] = station = order[np.argmax(agreed[order] >= agreed.max() - _NOISE)]
            taken = (free[:, station] > 0) & (short > 0)
            free[:, station] -= taken
            wanted[:, station] -= taken
            short -= taken
            room[station] -= 1
    return lists


def closest_lists(model: DispatchModel, lines: int) -> Ints:
    """The cards of closest-first."""
    room = np.minimum(model.units, model.sent)
    slots = np.repeat(np.arange(model.outside), room)
    lists = slots[np.argsort(model.minutes[slots].T, axis=1, kind="stable")][:, :lines]
    return np.pad(lists, [(0, 0), (0, lines - lists.shape[1])], constant_values=NO_LINE)


def following(model: DispatchModel, lists: Ints) -> Choose:
    """The plan of a dispatcher who works from these cards."""
    rest = closest_lists(model, int(np.minimum(model.units, model.sent).sum()))
    order = np.c_[np.where(lists == NO_LINE, rest[:, :1], lists), rest]
    order = np.pad(order, [(0, 0), (0, model.sent)], constant_values=model.outside)
    # A line yields a unit if its station has more than its earlier lines took.
    earlier, counts = np.empty_like(order), np.zeros((len(order), model.outside + 1), np.int64)
    rows = np.arange(len(order))
    for line, stations in enumerate(order.T):
        earlier[:, line] = counts[rows, stations]
        counts[rows, stations] += 1

    def choose(available: Ints) -> Ints:
        yields = np.append(available, model.sent)[order] > earlier
        chosen = np.empty((len(order), model.sent), np.int64)
        for unit in range(model.sent):
            line = yields.argmax(axis=1)
            chosen[:, unit], yields[rows, line] = order[rows, line], False
        return chosen

    return choose


def departures(sample: Sample, closest: Choose) -> Floats:
    """By area, the share of calls for which the plan sends others than the closest."""
    usual = np.sort([closest(available) for available in sample.available], axis=2)
    shares: Floats = sample.weights @ (np.sort(sample.choices, axis=2) != usual).any(axis=2)
    return np.minimum(shares, 1.0)


def passes_over_closest(model: DispatchModel, lists: Ints) -> Flags:
    """By area, whether its card sends others than the closest when every unit is available."""
    usual = np.sort(closest_lists(model, model.sent))
    differs: Flags = (np.sort(lists[:, : model.sent]) != usual).any(axis=1)
    return differs


def grouped_areas(
    model: DispatchModel, lists: Ints, reachable: Flags
) -> dict[int, dict[Lines, list[int]]]:
    """By their closest station, and then by their lines, the busiest first.

    `reachable` is stations x areas. A station that cannot get to an area is not on its lines.
    """
    usual = closest_lists(model, model.sent * model.outside).tolist()
    groups: dict[int, dict[Lines, list[int]]] = defaultdict(lambda: defaultdict(list))
    for area, row in enumerate(lists.tolist()):
        kept = [at for at in row if at != NO_LINE and reachable[at, area]]
        groups[usual[area][0]][_marked(kept, usual[area], model.sent)].append(area)
    return {
        station: dict(sorted(cases.items(), key=lambda case: -model.rates[case[1]].sum()))
        for station, cases in groups.items()
    }


def _marked(row: Sequence[int], closest: Sequence[int], sent: int) -> Lines:
    left, lines = list(closest), []
    for line, station in enumerate(row):
        lines.append((station, station not in left[: max(sent - line, 1)]))
        left.remove(station)
    return tuple(lines)
