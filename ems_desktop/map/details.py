"""What the map says about the place under the pointer."""

from html import escape

from ems_core.base.words import counted, listed, show
from ems_core.scenario import Place, Station
from ems_desktop.map.content import Content
from ems_desktop.map.shading import Shading


def zone_details(content: Content, shading: Shading | None, row: int) -> str:
    scenario = content.scenario
    lines = [f"{shading.title}: {shading.text(row)}"] if shading else []
    lines.append(f"Share of all demand: {show(float(scenario.demand_shares[row]), 'share')}")
    lines.append(f"Target: {scenario.target_minutes[row]:g} min")
    return _html(content, scenario.zones[row], "Zone", lines)


def site_details(content: Content, row: int) -> str:
    """`row` counts through the stations and then the hospitals."""
    scenario = content.scenario
    site = (*scenario.stations, *scenario.hospitals)[row]
    if not isinstance(site, Station):
        parts = scenario.hospitals[row - len(scenario.stations)].parts
        return _html(
            content,
            site,
            "Hospital",
            [f"Holds {counted(parts, 'spare part')}"] * scenario.is_maintenance,
        )
    based = [unit.id for unit in scenario.fleet if unit.station == site.id]
    how = "by road" if scenario.roads else "estimated"
    facts = {
        "Closed": site.closed,
        f"{counted(content.units[row], 'unit')} here at this level": content.posts is not None,
        f"Home of {counted(len(based), 'unit')}: {listed(based)}": bool(based),
        "No unit is based here": not based,
        f"Room for {site.capacity}": site.capacity is not None,
        f"Turnout: {site.turnout_minutes:g} min": site.turnout_minutes > 0,
        f"Placed by hand: its travel times are {how}": site.moved,
    }
    kind = "Volunteer station" if site.volunteer else "Station"
    return _html(content, site, kind, [words for words, applies in facts.items() if applies])


def _html(content: Content, place: Place, kind: str, lines: list[str]) -> str:
    """Tooltips read markup, so every word is escaped."""
    heading = f"<b>{escape(place.label[:120])}</b>"
    words = content.scenario.words
    rest = [escape(line[:200]) for line in (f"{words(kind)} {place.id}", *map(words, lines))]
    return f'<p style="white-space:pre">{"<br>".join([heading, *rest])}</p>'
