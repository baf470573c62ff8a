"""Gives a scenario its roads, from OpenStreetMap or from a layer of lines."""

import numpy as np

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.base.words import counted, show
from ems_core.files.opening import opening
from ems_core.files.roads.network import Box, network_of
from ems_core.files.roads.osm import osm_format, read_osm
from ems_core.files.tables.spec import FileSpec
from ems_core.scenario import Scenario
from ems_core.scenario.matrix import Kind
from ems_core.travel.layout import coordinates, layout_of
from ems_core.travel.legs import legs_of
from ems_core.travel.plane import DEGREES, converted
from ems_core.travel.roads import off_road_km
from ems_core.travel.snapping import main_part

_MARGIN_KM = 30.0  # detours stay within this of the places
_ELSEWHERE_KM = 10.0
_STALE = ("No travel times are given", "Roads (")


def _is_osm(spec: FileSpec) -> bool:
    if spec.frame is not None:
        return False
    with opening(spec.path):
        spec.path.open("rb").close()
    return bool(osm_format(spec.path))


def with_roads(
    scenario: Scenario, spec: FileSpec, notes: list[str], progress: Progress
) -> Scenario:
    name, said = spec.path.name, list[str]()
    if not np.isfinite(coordinates(scenario.zones)).any():
        raise InputError(
            say(
                "{file} cannot be used: the {zones} have no coordinates. Give them some.", file=name
            )
        )
    if _is_osm(spec):
        _require_crs(scenario, name)
        if spec.reading.where:
            raise InputError(f"{name} has no rows to filter. Remove its row filter.")
        ways, outside = read_osm(spec.path, _surroundings(scenario), progress.part(0, 0.9))
        network = network_of(ways, DEGREES, speed_limits=True)
        if network is None and outside:
            raise _elsewhere(name)
        if outside:
            said.append(f"Left out, over {_MARGIN_KM:g} km away: {counted(outside, 'road')}.")
        if lost := int(np.isnan(ways.points[:, 0]).sum()):
            said.append(f"The file lacks {counted(lost, 'point')}; roads are cut there.")
        said.append("Map data © OpenStreetMap contributors (ODbL).")
    else:
        from ems_core.files.roads.layer import read_lines

        network = read_lines(spec, scenario.settings.crs, said, progress.part(0, 0.9))
    if network is None:
        raise InputError(f"{name} holds no roads that can be driven. Choose a file with roads.")
    if network.crs:
        _require_crs(scenario, name)
    kept = [note for note in scenario.notes if not note.startswith(_STALE)]
    scenario = scenario.changed(roads=network, notes=kept)
    progress.report(0.9, "Joining the places to the roads")
    main = main_part(network)
    if not main.any():
        raise InputError(f"{name}: no road can be driven there and back. Check the one-way column.")
    if off_road_km(scenario, "zones").min() > _ELSEWHERE_KM:
        raise _elsewhere(name)
    km = network.km.sum()
    about = f"{km:,.0f} km, of which {show(network.km @ network.one_way / km, 'share')} one-way."
    if cut := network.km[~main].sum():
        about += f" {cut:,.1f} km is cut off from the main part, and not used."
    notes.append(" ".join([f"Roads ({name}): {about}", *said]))
    return scenario


def route_ahead(scenario: Scenario, progress: Progress) -> None:
    """Route while there is a progress bar and Cancel. The network remembers the answers."""
    kinds: tuple[Kind, ...] = ("stations", "zones", "hospitals")
    for number, origin in enumerate(kinds):
        for kind in kinds:
            if not origin == kind == "zones":
                legs_of(scenario, origin, kind, progress.part(number / 3, (number + 1) / 3))


def _require_crs(scenario: Scenario, name: str) -> None:
    if not scenario.settings.crs:
        raise InputError(
            f"{name} cannot be laid under places in plain metres. Give their coordinate system "
            '(crs), such as "EPSG:28992".'
        )


def _elsewhere(name: str) -> InputError:
    return InputError(
        say(
            "{file} has no connected roads near any {zone}. Check that it is of this region, and "
            "the coordinate system.",
            file=name,
        )
    )


def _surroundings(scenario: Scenario) -> Box:
    layout = layout_of(scenario)
    km = np.vstack([layout.zones, layout.stations, layout.hospitals])
    (west, south), (east, north) = km.min(axis=0) - _MARGIN_KM, km.max(axis=0) + _MARGIN_KM
    corners = layout.plane.from_km(np.array([[x, y] for x in (west, east) for y in (south, north)]))
    lon, lat = converted(corners, scenario.settings.crs, DEGREES).T
    return lon.min(), lat.min(), lon.max(), lat.max()
