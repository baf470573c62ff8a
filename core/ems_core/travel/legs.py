"""Every drive a scenario needs: as given, or else by road, or else estimated."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.progress import Progress
from ems_core.base.words import listed
from ems_core.scenario import Scenario, per_scenario
from ems_core.scenario.matrix import Kind
from ems_core.scenario.operation import call_type_shares, call_types
from ems_core.travel.fit.legs import closest_curve, modelled_minutes
from ems_core.travel.given import given_minutes, has_zone_matrix
from ems_core.travel.layout import layout_of
from ems_core.travel.roads import has_roads, router_of, routes_between_zones, waiting_progress

_MOST_FITTED = 200_000
_MOST_ORIGINS = 300


class Curve(NamedTuple):
    """Minutes = `root` * sqrt(km) + `linear` * km in a straight line: short trips are slower."""

    root: float
    linear: float

    def minutes(self, km: Floats) -> Floats:
        return self.root * np.sqrt(km) + self.linear * km


@dataclass(frozen=True)
class Legs:
    """Minutes with sirens, origins in rows; infinity where unreachable."""

    minutes: Floats
    estimated: int  # how many of them come from the curve


def distances_km(starts: Floats, ends: Floats) -> Floats:
    return np.hypot(starts[:, :1] - ends[:, 0], starts[:, 1:] - ends[:, 1])


def has_zone_times(scenario: Scenario) -> bool:
    """Whether times between zones are given, or can be routed."""
    return has_zone_matrix(scenario) or routes_between_zones(scenario)


def legs_of(
    scenario: Scenario, origin: Kind, destination: Kind, progress: Progress | None = None
) -> Legs:
    """Times between two kinds of place. Ask for zone to zone only if `has_zone_times`."""
    known = _known_legs(scenario)
    if (origin, destination) not in known:
        known[origin, destination] = _complete(scenario, origin, destination, progress)
    return known[origin, destination]


def station_minutes(scenario: Scenario) -> Floats:
    """Driving time with sirens from each station (rows) to each zone."""
    return legs_of(scenario, "stations", "zones").minutes


def curve_of(scenario: Scenario) -> Curve:
    """Fitted to the given times; without any that fit, the scenario's speed."""
    travel = scenario.settings.travel
    if travel.median:
        return Curve(*closest_curve(scenario)[:2])
    return _fitted_curve(scenario) or Curve(0.0, 60 * travel.detour / travel.speed_kmh)


def estimated_minutes(scenario: Scenario, km: Floats) -> Floats:
    """For straight-line distances: by the travel model if there is one, else by the curve."""
    travel = scenario.settings.travel
    if travel.median:
        return modelled_minutes(travel.median, travel.detour, km)
    return curve_of(scenario).minutes(km)


@per_scenario
def _fitted_curve(scenario: Scenario) -> Curve | None:
    """From the station-to-zone times, or failing those from any other matrix."""
    routed = has_roads(scenario)
    if not scenario.matrices and not routed:
        return None
    from scipy.optimize import nnls

    layout = layout_of(scenario)
    trips: list[tuple[Kind, Kind]] = [("stations", "zones")]
    trips += [(matrix.origin_kind, matrix.destination_kind) for matrix in scenario.matrices]
    for origin, destination in trips:
        starts, ends = getattr(layout, origin), getattr(layout, destination)
        every = 1 + len(starts) // _MOST_ORIGINS if origin == "zones" else 1
        if routed and (origin, destination) == ("stations", "zones"):
            minutes = station_minutes(scenario).ravel()
        else:
            minutes = given_minutes(scenario, origin, destination, every).ravel()
        km = distances_km(starts[::every], ends).ravel()
        usable = np.flatnonzero(np.isfinite(minutes) & (minutes > 0) & (km > 0.01))
        if len(usable):
            usable = usable[:: 1 + len(usable) // _MOST_FITTED]
            root = np.sqrt(km[usable])
            # Errors grow with distance, so each leg is weighed by 1 / sqrt(km).
            fit = nnls(np.c_[np.ones_like(root), root], minutes[usable] / root)[0]
            return Curve(float(fit[0]), float(fit[1]))
    return None


def transport_share(scenario: Scenario) -> float:
    """The share of all calls that end at a hospital."""
    general = scenario.settings.work.transport_share
    own = [
        general if k.transport_share is None else k.transport_share for k in call_types(scenario)
    ]
    return float(call_type_shares(scenario) @ own)


def estimate_notes(scenario: Scenario) -> list[str]:
    """What a result must say about times that were not given."""
    if has_roads(scenario):
        return _road_notes(scenario)
    if not scenario.matrices:
        travel = scenario.settings.travel
        if travel.median:
            return ["Travel times come from the travel model, which knows distance but no roads."]
        return [
            f"Travel times are estimated from straight-line distance × {travel.detour:g} at "
            f"{travel.speed_kmh:g} km/h. Load real travel times before relying on the figures."
        ]
    words = scenario.words
    trips: dict[str, tuple[Kind, Kind]] = {
        words("from some {stations} to the {zones}"): ("stations", "zones"),
        words("between {stations}"): ("stations", "stations"),
        words("from {a scene|a machine} to {a_station}"): ("zones", "stations"),
    }
    if transport_share(scenario) > 0:
        trips["to hospital"] = ("zones", "hospitals")
    estimated = [trip for trip, kinds in trips.items() if legs_of(scenario, *kinds).estimated]
    if not has_zone_matrix(scenario):
        estimated.append(words("between {zones}"))
    if not estimated:
        return []
    basis = "a schematic layout" if layout_of(scenario).schematic else "coordinates"
    how = "with a time-distance curve fitted to the given times"
    if scenario.settings.travel.median:
        how = "with the fitted travel model"
    elif _fitted_curve(scenario) is None:
        how = f"at {scenario.settings.travel.speed_kmh:g} km/h, as no given time can be fitted"
    return [
        f"The files lack driving times {listed(estimated)}. These are estimated from {basis}, "
        f"{how}."
    ]


def _road_notes(scenario: Scenario) -> list[str]:
    which = "Driving times that the files lack" if scenario.matrices else "Driving times"
    notes = [f"{which} are those of the fastest routes by road, at the scenario's road speeds."]
    if not has_zone_times(scenario):
        notes.append(
            scenario.words(
                "There are too many {zones} and roads to route between all {zones}. For {a_unit} "
                "that is away from {a_station}, times are estimated from those of the {stations} "
                "and {hospitals}."
            )
        )
    return notes


@per_scenario
def _known_legs(scenario: Scenario) -> dict[tuple[Kind, Kind], Legs]:
    return {}


def _routed(
    scenario: Scenario, origin: Kind, destination: Kind, minutes: Floats, progress: Progress | None
) -> Floats:
    """`minutes` with its gaps filled by road."""
    missing, layout = np.isnan(minutes), layout_of(scenario)
    rows, columns = missing.any(axis=1), missing.any(axis=0)
    between_zones = origin == destination == "zones"
    if not rows.any() or (between_zones and not routes_between_zones(scenario)):
        return minutes
    progress = progress or (waiting_progress() if between_zones else Progress())
    starts, ends = getattr(layout, origin)[rows], getattr(layout, destination)[columns]
    routed = router_of(scenario).remembered((origin, destination), starts, ends, progress)
    if missing.all():
        return routed
    block = np.ix_(rows, columns)
    minutes[block] = np.where(missing[block], routed, minutes[block])
    return minutes


def _complete(
    scenario: Scenario, origin: Kind, destination: Kind, progress: Progress | None
) -> Legs:
    minutes = given_minutes(scenario, origin, destination)
    if origin == destination != "zones":
        np.fill_diagonal(minutes, 0.0)
    if has_roads(scenario):
        minutes = _routed(scenario, origin, destination, minutes, progress)
    missing = np.isnan(minutes)
    if missing.any():
        layout = layout_of(scenario)
        km = distances_km(getattr(layout, origin), getattr(layout, destination))
        np.copyto(minutes, estimated_minutes(scenario, km), where=missing)
    minutes.flags.writeable = False
    return Legs(minutes, int(missing.sum()))
