"""Ties stations and hospitals to the zones whose travel times they use."""

from typing import Any

import numpy as np

from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.vocabulary import say
from ems_core.base.words import listed
from ems_core.files.places.read import Places
from ems_core.files.tables.cells import Lookup, words_of
from ems_core.files.tables.headings import ZONE
from ems_core.scenario import Scenario, Site
from ems_core.scenario.matrix import Kind
from ems_core.scenario.nouns import counted_rows
from ems_core.travel.given import has_zone_matrix
from ems_core.travel.layout import coordinates
from ems_core.travel.plane import plane_around

_SAME_PLACE_KM = 3.0


def linked(scenario: Scenario, kind: Kind, file: Places | None, notes: list[str]) -> list[Any]:
    """The sites of one kind, each with its zone where it needs one. Refuses those left adrift."""
    sites: tuple[Site, ...] = getattr(scenario, kind)
    lookup = Lookup((zone.id, zone.name) for zone in scenario.zones)
    timed = _with_own_times(scenario, kind)
    zones = [_stated_zone(scenario, site, index, file, lookup) for index, site in enumerate(sites)]
    by_id = _by_id(scenario, kind, lookup)
    same = [i for i, zone in enumerate(zones) if not zone and by_id[i]]
    for index in same:
        zones[index] = by_id[index]
    if same:
        notes.append(
            say(
                "{sites} stand {in|at} the {zone} that has the same id.",
                sites=counted_rows(len(same), kind),
            )
        )
    loose = [i for i, s in enumerate(sites) if not zones[i] and s.x is not None and not s.moved]
    loose = [index for index in loose if sites[index].id not in timed]
    loose = [] if scenario.roads else loose  # these are routed from where they stand
    if loose and has_zone_matrix(scenario) and (nearest := _nearest(scenario, sites, loose)):
        for index, zone in zip(loose, nearest, strict=True):
            zones[index] = zone
        notes.append(
            say(
                "{sites} use the travel times of the nearest {zone}.",
                sites=counted_rows(len(loose), kind),
            )
        )
    mapped = any(zone.x is not None for zone in scenario.zones)
    for index, site in enumerate(sites):
        if not (zones[index] or site.id in timed or (mapped and site.x is not None)):
            raise _adrift(site, index, file, mapped)
    served = {id for m in scenario.matrices if m.origin_kind == "zones" for id in m.origins}
    estimated = [
        s.id for s, z in zip(sites, zones, strict=True) if s.id not in timed and z not in served
    ]
    if kind == "stations" and scenario.matrices and estimated and not scenario.roads:
        notes.append(
            say(
                "The travel times lack {count:stations}, whose times are estimated from "
                "coordinates: {names}.",
                count=len(estimated),
                names=listed(estimated),
            )
        )
    return [s if s.zone == z else s.changed(zone=z) for s, z in zip(sites, zones, strict=True)]


def _with_own_times(scenario: Scenario, kind: Kind) -> set[str]:
    starts = {id for m in scenario.matrices if m.origin_kind == kind for id in m.origins}
    if kind == "stations":
        return starts
    return starts.union(*(m.destinations for m in scenario.matrices if m.destination_kind == kind))


def _stated_zone(
    scenario: Scenario, site: Site, index: int, file: Places | None, lookup: Lookup
) -> str:
    zone = lookup.find(site.zone) if site.zone else ""
    if zone is None and file is not None and site.x is None and has_zone_matrix(scenario):
        records = file.records
        # A postcode may be no more than part of the address.
        meant = set(words_of(records.heading("zone"))).intersection(ZONE.split())
        if meant or lookup.find(site.id) is None:
            near = did_you_mean(site.zone, [zone.id for zone in scenario.zones[:5000]])
            reason = say(
                '"{text}" is not one of the {zones}.{hint} Give {a_zone}\'s id.',
                text=site.zone,
                hint=near,
            )
            raise records.error(index, "zone", reason)
    return zone or ""


def _by_id(scenario: Scenario, kind: Kind, lookup: Lookup) -> list[str]:
    """The zones with the sites' ids, unless the data show that the ids only happen to agree."""
    sites: tuple[Site, ...] = getattr(scenario, kind)
    zones = [lookup.find(site.id) or "" for site in sites]
    pairs = [
        (s, scenario.zones[scenario.zone_index[z]]) for s, z in zip(sites, zones, strict=True) if z
    ]
    if not pairs:
        return zones
    own, theirs = (coordinates(places) for places in zip(*pairs, strict=True))
    plane = plane_around(theirs, scenario.settings.crs)
    agree = not (np.hypot(*(plane.to_km(own) - plane.to_km(theirs)).T) > _SAME_PLACE_KM).any()
    for matrix in scenario.matrices:
        if (matrix.origin_kind, matrix.destination_kind) == (kind, "zones"):
            rows = dict(zip(matrix.origins, matrix.minutes, strict=True))
            column = {id: position for position, id in enumerate(matrix.destinations)}
            known = [
                (rows[s.id], column[z.id]) for s, z in pairs if s.id in rows and z.id in column
            ]
            agree &= all(row[position] <= row.min() for row, position in known)
    # Numbers from 1 prove nothing for a site that has coordinates of its own.
    numbered = [site.id for site in sites] == [str(n + 1) for n in range(len(sites))]
    if not agree or (numbered and np.isfinite(own).all() and np.isfinite(theirs).all()):
        return [""] * len(sites)
    return zones


def _nearest(scenario: Scenario, sites: tuple[Site, ...], chosen: list[int]) -> list[str]:
    points = coordinates(scenario.zones)
    if np.isnan(points).all():
        return []
    plane = plane_around(points, scenario.settings.crs)
    zones = plane.to_km(points)
    return [
        scenario.zones[int(np.nanargmin(np.hypot(*(zones - point).T)))].id
        for point in plane.to_km(coordinates(sites)[chosen])
    ]


def _adrift(site: Site, index: int, file: Places | None, mapped: bool) -> InputError:
    lacks = (
        "has no coordinates"
        if mapped or site.x is None
        else say("lies among {zones} with no coordinates")
    )
    reason = say(
        '"{id}" {lacks}, is not {a_zone}, and is not in the travel times. Give its longitude and '
        "latitude, its {zone}, or its travel times.",
        id=site.id,
        lacks=lacks,
    )
    if file is None:
        return InputError(reason)
    return file.records.error(index, "x" if "x" in file.records else "id", reason)
