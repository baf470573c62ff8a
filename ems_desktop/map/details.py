"""What the map says about the place under the pointer."""

from html import escape

from ems_core.base.words import counted, listed
from ems_core.scenario import Place
from ems_desktop.map.content import Content
from ems_desktop.map.shading import Shading


def zone_details(content: Content, shading: Shading | None, row: int) -> str:
    scenario, words = content.scenario, content.scenario.words
    share = float(scenario.demand_shares[row])
    lines = [f"{shading.title}: {shading.text(row)}"] if shading else []
    lines.append(words("Share of all {demand|failures}: {share:share}", share=share))
    lines.append(f"Target: {scenario.target_minutes[row]:g} min")
    return _html(scenario.zones[row], words("{Zone}"), lines)


def site_details(content: Content, row: int) -> str:
    """`row` counts through the stations and then the hospitals."""
    scenario = content.scenario
    if row < len(scenario.stations):
        return _station_details(content, row)
    hospital = scenario.hospitals[row - len(scenario.stations)]
    lines = [f"Holds {counted(hospital.parts, 'spare part')}"] if scenario.is_maintenance else []
    return _html(hospital, scenario.words("{Hospital}"), lines)


def _station_details(content: Content, row: int) -> str:
    scenario, words = content.scenario, content.scenario.words
    station = scenario.stations[row]
    based = [unit.id for unit in scenario.fleet if unit.station == station.id]
    lines = ["Closed"] if station.closed else []
    if content.posts is not None:
        lines.append(words("{count:units} here at this level", count=content.units[row]))
    if based:
        lines.append(words("Home of {count:units}: {ids}", count=len(based), ids=listed(based)))
    else:
        lines.append(words("No {unit} is based here"))
    if station.capacity is not None:
        lines.append(f"Room for {station.capacity}")
    if station.turnout_minutes > 0:
        lines.append(words("{Turnout}: {minutes:g} min", minutes=station.turnout_minutes))
    if station.moved:
        how = "by road" if scenario.roads else "estimated"
        lines.append(f"Placed by hand: its travel times are {how}")
    return _html(station, words("Volunteer {station}" if station.volunteer else "{Station}"), lines)


def _html(place: Place, kind: str, lines: list[str]) -> str:
    """Tooltips read markup, so every word is escaped."""
    heading = f"<b>{escape(place.label[:120])}</b>"
    rest = [escape(line[:200]) for line in (f"{kind} {place.id}", *lines)]
    return f'<p style="white-space:pre">{"<br>".join([heading, *rest])}</p>'
