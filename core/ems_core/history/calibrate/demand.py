"""How many calls there are, when, where and of what kind."""

from dataclasses import dataclass

import numpy as np
from scipy.stats import mannwhitneyu

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.words import listed
from ems_core.history.calibrate.changes import THIN, Changes
from ems_core.history.calibrate.days import Cover
from ems_core.history.calibrate.durations import fit_duration
from ems_core.history.calibrate.log import Log
from ems_core.history.calibrate.smoothing import hourly_rates, zone_calls
from ems_core.scenario import Scenario
from ems_core.scenario.needs import needs_in, type_key
from ems_core.scenario.settings import CallType
from ems_core.scenario.week import HOURS
from ems_core.travel.layout import layout_of

OTHER_CALLS = "Other calls"
_MOST_PRIORITIES = 20


@dataclass(frozen=True)
class DemandFit:
    recorded_rates: Floats  # by hour of the week; NaN where it is not on record
    rates: Floats
    recorded_zones: Floats  # calls; both are empty if the calls have no places
    zones: Floats
    sizes: Ints  # calls that needed 1, 2, ... units
    types: tuple[CallType, ...]
    labels: tuple[str, ...]  # the recorded priority of each type but that for other calls
    ranking: tuple[str, ...]  # the priorities, most urgent first; none if there are too many


def fit_demand(
    scenario: Scenario, log: Log, cover: Cover, order: tuple[str, ...], changes: Changes
) -> DemandFit:
    counts = np.bincount((log.minutes // 60 % HOURS).astype(int), minlength=HOURS).astype(float)
    rates = hourly_rates(counts, cover.hours)
    changes.settings["demand.calls_per_hour"] = float(f"{rates.mean():.5g}")
    changes.settings["demand.by_hour"] = (rates / rates.mean()).round(3).tolist()
    codes = _ranked(log, order)
    types, labels = _call_types(scenario, log, codes, bool(order), changes)
    sizes = np.bincount(np.minimum(log.sizes, 100))[1:]
    if log.is_by_unit and not any(len(needs_in(kind.needs)) > 1 for kind in types):
        changes.settings["demand.sizes"] = [float(f"{n / len(log):.4g}") for n in sizes]
    recorded = counts / np.where(cover.hours > 0, cover.hours, np.nan)
    ranking = tuple(log.priority_names[code] for code in codes)
    return DemandFit(
        recorded, rates, *_zones(scenario, log, changes), sizes, types, labels, ranking
    )


def _zones(scenario: Scenario, log: Log, changes: Changes) -> tuple[Floats, Floats]:
    placed = log.zones[log.zones >= 0]
    if not len(placed):
        return np.empty(0), np.empty(0)
    counts = np.bincount(placed, minlength=len(scenario.zones)).astype(float)
    calls = zone_calls(counts, layout_of(scenario).zones)
    for zone, own in zip(scenario.zones, calls, strict=True):
        changes.zones[zone.id] = {"demand": float(f"{own:.4g}")}
    return counts, calls


def _call_types(
    scenario: Scenario, log: Log, codes: list[int], reorder: bool, changes: Changes
) -> tuple[tuple[CallType, ...], tuple[str, ...]]:
    """One type a priority, keeping what the scenario says of it, and one for the other calls."""
    given = [kind for kind in scenario.settings.demand.call_types if kind.name != OTHER_CALLS]
    share, types, labels = float(log.wanted.mean()), [], []
    known = int((log.wanted & (log.priorities >= 0)).sum())
    for rank, code in enumerate(codes, 1):
        label, own = log.priority_names[code], log.wanted & (log.priorities == code)
        name = f"Priority {label}" if len(label) < 3 else label
        same = [k for k in given if type_key(k.name) in (type_key(label), type_key(name))]
        same = same or [k for k in given if str(k.priority) == label]
        for kind in same or [CallType(name=name, priority=rank)]:
            part = kind.share / (sum(k.share for k in same) or 1)
            work = _own_work(scenario, log, own if len(codes) > 1 else log.wanted & False)
            kind = kind.changed(priority=rank) if reorder else kind
            types.append(kind.changed(share=share * part * own.sum() / known, **work))
            labels.append(label)
    if not codes:
        total = sum(kind.share for kind in given) or 1
        types = [k.changed(share=share * k.share / total) for k in given or [CallType()]]
    if share < 1:
        last = min(max(kind.priority for kind in types) + 1, 99)
        other = CallType(name=OTHER_CALLS, share=1 - share, priority=last)
        types.append(other.changed(**_own_work(scenario, log, ~log.wanted, fewest=0)))
    types = [kind.changed(share=float(f"{kind.share:.4g}")) for kind in types]
    if codes or share < 1 or len(types) < len(scenario.settings.demand.call_types):
        changes.settings["demand.call_types"] = [
            kind.model_dump(exclude_defaults=True, mode="json") for kind in types
        ]
    return tuple(types), tuple(labels)


def _own_work(scenario: Scenario, log: Log, own: Flags, fewest: int = THIN) -> dict[str, object]:
    """A type's own time on scene and transport share, if it has the calls to show them."""
    minutes = log.on_scene(bool(scenario.hospitals))[own]
    found = fit_duration(minutes) if np.isfinite(minutes).sum() >= fewest else None
    work: dict[str, object] = {}
    if np.isfinite(log.jobs.available).any():
        work["on_scene"] = found.duration if found else None
    if scenario.hospitals and log.transported.any():
        work["transport_share"] = round(float(log.transported[own].mean()), 4) if found else None
    return work


def _ranked(log: Log, order: tuple[str, ...]) -> list[int]:
    """The priorities, most urgent first. Services number them either way round."""
    codes = log.wanted_priorities()
    names = log.priority_names
    if not 0 < len(codes) <= _MOST_PRIORITIES:
        return []
    if order:
        keys = [type_key(name) for name in order]
        if missing := [names[code] for code in codes if type_key(names[code]) not in keys]:
            raise InputError(f"The order of priorities lacks {listed(missing)}. List them all.")
        return sorted(codes, key=lambda code: keys.index(type_key(names[code])))

    def times(code: int) -> Floats:
        own: Floats = log.response[(log.priorities == code) & np.isfinite(log.response)]
        return own if len(own) else np.array([np.inf])

    if all(len(names[code]) < 3 for code in codes):
        codes.sort(key=lambda code: names[code].rjust(2))
        if mannwhitneyu(times(codes[-1]), times(codes[0]), alternative="less").pvalue < 0.001:
            codes.reverse()
    else:
        codes.sort(key=lambda code: float(np.median(times(code))))
    return codes
