"""The layers on offer: the scenario's own, a level's coverage, and a result's."""

from typing import TYPE_CHECKING

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.words import Format
from ems_core.results.result import Result
from ems_core.scenario import TOLERANCE_MINUTES, Scenario
from ems_core.travel.reach import response_minutes
from ems_desktop.map.shading import Shading, shade, shade_cover, shade_lateness

if TYPE_CHECKING:
    from ems_core.relocation.cover import Cover


def scenario_layers(scenario: Scenario) -> list[Shading]:
    """Needs a fleet whose stations all exist. With no fleet, every open station counts."""
    if not scenario.zones:
        return []
    layers, words = [], scenario.words
    if scenario.stations:
        staffed = np.array([not station.closed for station in scenario.stations])
        if scenario.fleet:
            staffed &= np.bincount(scenario.homes, minlength=len(staffed)) > 0
        which = "staffed" if scenario.fleet else "open"
        title = words("Response time from the nearest {which} {station}", which=which)
        minutes = response_minutes(scenario)[staffed].min(axis=0, initial=np.inf)
        when = words(" when no {unit} is busy")
        layers += _response_layers(scenario, title, minutes, scenario.target_minutes, when)
    demand = np.array([zone.demand for zone in scenario.zones])
    whole = bool((demand == demand.round()).all())
    small: Format = "precise" if demand.max() < 1 else "number"
    return [
        *layers,
        shade(words("{Demand}"), demand, "count" if whole else small, ramp="purple"),
        shade("Response target", scenario.target_minutes, "minutes", ramp="purple"),
    ]


def post_layers(scenario: Scenario, cover: "Cover") -> list[Shading]:
    title = "Response time from these posts"
    layers = _response_layers(scenario, title, cover.first_minutes, cover.targets, "")
    units = cover.units_in_time.astype(float)
    counting = scenario.words("{Units} that can arrive within target")
    return [shade_cover(counting, units, layers[0].note), *layers]


def result_layers(scenario: Scenario, result: Result) -> list[Shading]:
    """Joined by zone id, as the scenario may have been edited since the run."""
    position = {zone: row for row, zone in enumerate(result.zones)}
    rows = np.array([position.get(zone.id, -1) for zone in scenario.zones], dtype=np.int64)
    if not (rows >= 0).any():
        return []
    layers = [layer for layer in result.layers if len(layer.values) == len(result.zones)]
    values = [np.array([*layer.values, None], dtype=float)[rows] for layer in layers]
    stale = bool(layers) and result.provenance.fingerprint != scenario.fingerprint
    note = "Out of date: the scenario has changed since this run" if stale else ""
    shaded = []
    for layer, own in zip(layers, values, strict=True):
        alike = [v for other, v in zip(layers, values, strict=True) if other.scale == layer.scale]
        pool = np.concatenate(alike) if layer.scale else None
        shaded.append(shade(layer.title, own, layer.format, pool=pool, note=note))
    return shaded


def _response_layers(
    scenario: Scenario, title: str, minutes: Floats, targets: Floats, when: str
) -> list[Shading]:
    covered = float(scenario.demand_shares @ (minutes <= targets + TOLERANCE_MINUTES))
    same = bool((targets == targets[0]).all())
    target = f"{targets[0]:g} min" if same else "target"
    note = scenario.words(
        "{covered:share} of {demand|failures} within {target}{when}",
        covered=covered,
        target=target,
        when=when,
    )
    if same:
        return [shade(title, minutes, "minutes", pivot=float(targets[0]), note=note)]
    return [
        shade_lateness(f"{title}, against target", minutes - targets, note),
        shade(title, minutes, "minutes", note=note),
    ]
