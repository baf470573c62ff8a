"""Builds a scenario from files, over what is kept of an earlier one."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import Vocabulary, say
from ems_core.base.words import counted, listed
from ems_core.files.calls.read import read_calls
from ems_core.files.matrices.join import join
from ems_core.files.matrices.sources import gather_times
from ems_core.files.matrices.unit import with_checked_unit, without_placeholders
from ems_core.files.places.boundary import read_boundary, with_boundary, with_implied_zones
from ems_core.files.places.coordinates import settle
from ems_core.files.places.fleet import counted_units, read_fleet
from ems_core.files.places.rate import with_stated_rate
from ems_core.files.places.read import Places, read_places
from ems_core.files.places.sites import linked
from ems_core.files.roads.read import route_ahead, with_roads
from ems_core.files.tables.columns import keys_of
from ems_core.files.tables.headings import LONGITUDE
from ems_core.files.tables.spec import FileSpec
from ems_core.location.fleet import with_units
from ems_core.scenario import Scenario, Settings, Unit
from ems_core.scenario.matrix import Kind
from ems_core.scenario.nouns import PLURAL
from ems_core.travel.layout import coordinates
from ems_core.travel.plane import is_geographic, plane_around

_KINDS: tuple[Kind, ...] = ("zones", "stations", "hospitals")
_MOVED_KM = 0.1


def assemble(
    specs: Mapping[str, FileSpec],
    settings: Settings,
    base: Scenario | None,
    progress: Progress,
    rate_given: bool = False,
) -> Scenario:
    """The scenario that the files describe. Its fleet is empty if no file or `base` gives one."""
    words = Vocabulary(settings.service)
    if words.maintenance:
        specs = {role: replace(spec, maintenance=True) for role, spec in specs.items()}
    with words.speaking():
        return _assemble(specs, settings, base, progress, rate_given)


def _assemble(
    specs: Mapping[str, FileSpec],
    settings: Settings,
    base: Scenario | None,
    progress: Progress,
    rate_given: bool,
) -> Scenario:
    if base is not None and not specs:
        return base if settings == base.settings else base.changed(settings=settings)
    specs = with_implied_zones(specs, has_zones=base is not None)
    for role in ("stations", "zones"):
        if base is None and role not in specs:
            key = say(PLURAL[role])
            raise InputError(
                f'No {key} file is given. Add {key} = "….csv" under [files], or use --{key}.'
            )
    notes: list[str] = []
    if "calls" in specs:
        return _with_calls(specs, settings, base, progress, rate_given)
    whole, by_road = progress, "roads" in specs or bool(base and base.roads)
    progress = whole.part(0, 0.3) if by_road else whole
    share = 0.2 if "travel_times" in specs else 0.9
    scenario, files = _with_places(specs, settings, base, notes, progress.part(0, share))
    if "zones" in files and "demand" in files["zones"].records:
        scenario = with_stated_rate(scenario, files["zones"].records, rate_given)
    times = None
    if "travel_times" in specs:
        times = gather_times(specs["travel_times"], scenario, progress.part(share, 0.9))
        for file in () if times.axes else files.values():
            _require_ids(file)
        notes += times.notes
        progress.report(0.9, "Joining the travel times")
        places = {kind: getattr(scenario, kind) for kind in _KINDS}
        scenario = scenario.changed(matrices=join(times, places, notes))
    elif base is not None and files and scenario.matrices:
        scenario = _with_kept_times(scenario, base, notes)
    progress.check()
    if "roads" in specs:
        scenario = with_roads(scenario, specs["roads"], notes, whole.part(0.3, 0.8))
    progress = whole.part(0.8, 0.85) if by_road else whole
    if not scenario.matrices:
        _require_coordinates(scenario, files.get("zones"), notes)
    if files or times:
        sites = {kind: linked(scenario, kind, files.get(kind), notes) for kind in _KINDS[1:]}
        scenario = scenario.changed(**{str(kind): rows for kind, rows in sites.items()})
    if times is not None:
        scenario = without_placeholders(with_checked_unit(scenario, times, notes), times, notes)
    replayed = scenario.recorded.zone_ids if scenario.recorded else ()
    if not scenario.zone_index.keys() >= set(replayed):
        notes.append(
            say(
                "The {call} list has {calls} {in|at} {zones} that are gone. Import it "
                "again to replay it."
            )
        )
    scenario = _with_fleet(scenario, specs.get("fleet"), files.get("stations"), notes, progress)
    if by_road:
        route_ahead(scenario, whole.part(0.85, 1))
    whole.report(1.0, "Read")
    return scenario.changed(notes=dict.fromkeys([*scenario.notes, *notes]))


def _with_calls(
    specs: Mapping[str, FileSpec],
    settings: Settings,
    base: Scenario | None,
    progress: Progress,
    rate_given: bool,
) -> Scenario:
    spec, others = specs["calls"], {role: specs[role] for role in specs if role != "calls"}
    share = 0.4 if others else 0.0
    if base is not None and base.recorded is not None:  # what was said of it no longer holds
        old = tuple(f"{note.partition(':')[0]}:" for note in base.notes if " to replay, " in note)
        kept = [note for note in base.notes if not note.startswith(old)]
        base = base.changed(recorded=None, notes=kept)
    scenario = _assemble(others, settings, base, progress.part(0, share), rate_given)
    notes = list(scenario.notes)
    recorded = read_calls(spec, scenario, notes, progress.part(share, 1))
    return scenario.changed(recorded=recorded, notes=dict.fromkeys(notes))


def _with_places(
    specs: Mapping[str, FileSpec],
    settings: Settings,
    base: Scenario | None,
    notes: list[str],
    progress: Progress,
) -> tuple[Scenario, dict[Kind, Places]]:
    start = base or Scenario(stations=(), zones=())
    kept = coordinates(tuple(p for k in _KINDS if k not in specs for p in getattr(start, k)))
    crs = settings.crs
    if base is not None and crs == base.settings.crs and is_geographic(crs):
        crs = crs if np.isfinite(kept).any() else None  # the new files show their own system
    projected = (crs is not None or np.isfinite(kept).any()) and not is_geographic(crs)
    files: dict[Kind, Places] = {}
    boundary = read_boundary(specs["boundary"], progress.silent()) if "boundary" in specs else None
    gridded = "zones" in specs and specs["zones"].reading.cell_metres
    for kind in _KINDS:
        if kind in specs:
            part = progress.part(0, 0.7) if kind == "zones" else progress.silent()
            zones = files["zones"].values["id"] if "zones" in files else start.zone_index
            if kind == "zones" and gridded:
                from ems_core.files.places.zone_grid import grid_of_zones

                file = grid_of_zones(specs[kind], boundary, crs, part)
                projected = projected or not file.in_degrees
            else:
                file = read_places(specs[kind], part, projected=bool(projected), zones=zones)
            files[kind] = file
            notes += file.notes
            if kind == "zones" and "x" in file.records and not specs[kind].reading.crs:
                projected = not keys_of(file.records.heading("x")).intersection(LONGITUDE.split())
    crs = settle(list(files.values()), crs, kept, notes)
    parts: dict[str, Any] = {kind: file.build(progress) for kind, file in files.items()}
    if "zones" in files and not any(zone.id in start.zone_index for zone in parts["zones"]):
        parts["backdrop"] = ()  # it drew another region
    if gridded and tuple(parts["zones"]) != start.zones and (start.matrices or start.recorded):
        parts |= {"matrices": (), "recorded": None}  # another grid gives its ids to other places
        notes.append(
            say("The {zones} are a new grid, so earlier travel times and {calls} were dropped.")
        )
    # What was said of a file that is read again no longer holds.
    names = tuple(spec.path.name for spec in specs.values())
    parts["notes"] = [note for note in start.notes if not note.startswith(names)]
    scenario = start.changed(settings=settings.changed(crs=crs), **parts)
    return with_boundary(scenario, boundary, notes) if boundary else scenario, files


def _require_ids(file: Places) -> None:
    if "id" not in file.records and file.role != "hospitals":
        raise InputError(
            f"{file.records.table.label} has no id column. Travel times are joined by id, never "
            "by position: add a column with the ids that the travel times use."
        )


def _require_coordinates(scenario: Scenario, file: Places | None, notes: list[str]) -> None:
    points = coordinates(scenario.zones)
    for index in np.flatnonzero(np.isnan(points[:, 0]))[:1]:
        reason = say(
            '{zone} "{id}" has no coordinates, and there are no travel times. Give longitude and '
            "latitude (or x and y), or add a file of travel times.",
            id=scenario.zones[index].id,
        )
        raise file.records.error(index, "x", reason) if file else InputError(f"The {reason}")
    span = float(np.ptp(points, axis=0).max())
    if file is not None and scenario.settings.crs is None and 0 < span < 200:
        raise InputError(
            say(
                "{label}: read as metres, the {zones} span only {span:.3g} m. Head the columns "
                '"x (km)" and "y (km)", or "longitude" and "latitude".',
                label=file.records.table.label,
                span=span,
            )
        )
    travel = scenario.settings.travel
    if travel.median or scenario.roads:
        return
    notes.append(
        "No travel times are given, so they come from straight-line distance × "
        f"{travel.detour:g} at {travel.speed_kmh:g} km/h."
    )


def _with_kept_times(scenario: Scenario, base: Scenario, notes: list[str]) -> Scenario:
    """The earlier travel times hold only for places that are still the same."""
    known = {id for m in base.matrices if m.destination_kind == "zones" for id in m.destinations}
    if base.matrices and known.isdisjoint(scenario.zone_index):
        notes.append(
            say("The earlier travel times were dropped: they lead to none of these {zones}.")
        )
        return scenario.changed(matrices=())
    how = "routed by road" if base.roads else "estimated"
    if base.matrices and (new := [zone.id for zone in scenario.zones if zone.id not in known]):
        some = counted(len(new), say("new {zone}"))
        notes.append(f"Times to {some} are {how}: {listed(new)}.")
    plane = plane_around(coordinates(scenario.zones), scenario.settings.crs)
    for kind in _KINDS[1:] if base.matrices else ():
        before = {site.id: site for site in getattr(base, kind)}
        sites, moved = list(getattr(scenario, kind)), []
        for index, site in enumerate(sites):
            old = before.get(site.id, site)
            here, there = plane.to_km(coordinates((site, old)))
            if old is not site and (old.moved or np.hypot(*(here - there)) > _MOVED_KM):
                sites[index] = site.changed(moved=True)
                moved.append(site.id)
        if moved:
            noun = say(PLURAL[kind])
            notes.append(f"These {noun} have moved, so their times are {how}: {listed(moved)}.")
            scenario = scenario.changed(**{str(kind): sites})
    return scenario


def _with_fleet(
    scenario: Scenario,
    spec: FileSpec | None,
    stations: Places | None,
    notes: list[str],
    progress: Progress,
) -> Scenario:
    counted_here = stations is not None and "units" in stations.records
    if spec is not None:
        if counted_here:
            notes.append(
                say(
                    "The {fleet} is that of {file}, not the {stations}' {unit} counts.",
                    file=spec.path.name,
                )
            )
        return scenario.changed(fleet=read_fleet(spec, scenario.stations, notes, progress.silent()))
    if stations is not None and counted_here:
        kinds = [Unit(id=station.id, station=station.id) for station in scenario.stations]
        return scenario.changed(fleet=counted_units(stations.records, kinds))
    housed = [unit for unit in scenario.fleet if unit.station in scenario.station_index]
    if len(housed) == len(scenario.fleet):
        return scenario
    notes.append(
        say("{count:units} lost their home {station}.", count=len(scenario.fleet) - len(housed))
    )
    return with_units(scenario.changed(fleet=housed), len(scenario.fleet))
