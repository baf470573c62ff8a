"""What a scenario takes for granted, in words for someone who has never seen its settings."""

from collections import Counter
from collections.abc import Iterator

from ems_core.base.fields import describe
from ems_core.base.words import counted, listed, show
from ems_core.scenario import Scenario
from ems_core.scenario.durations import Duration
from ems_core.travel.legs import estimate_notes, transport_share

Row = tuple[str, str]

_RECORDS = "Calls and times", "From the file of records. The notes say what was used and set aside."


def assumptions_of(scenario: Scenario, with_parts: bool, of_records: bool) -> tuple[Row, ...]:
    """A subject, and what is assumed of it. A study `of_records` takes the rest from its file."""
    words = scenario.words
    if of_records:
        rows = [next(_places(scenario)), _RECORDS]
        return tuple((words(subject), words(text)) for subject, text in rows)
    rows = [*_places(scenario), *_demand(scenario), *_response(scenario), *_work(scenario)]
    rows += _parts(scenario) if with_parts else ()
    worded = [(words(subject), words(text)) for subject, text in rows]
    return (*worded, *(("From the import", words(note)) for note in scenario.notes))


def _places(scenario: Scenario) -> Iterator[Row]:
    staffable = [station for station in scenario.stations if not station.closed]
    volunteer = sum(station.volunteer for station in staffable)
    places = [
        counted(len(scenario.zones), "zone"),
        counted(len(staffable), "station") + f" ({volunteer} volunteer)" * bool(volunteer),
        *[counted(len(scenario.hospitals), "hospital")] * bool(scenario.hospitals),
    ]
    yield "Region", f"{listed(places)}."
    types = Counter(unit.type for unit in scenario.fleet if unit.type)
    kinds = f" ({listed([f'{count} {name}' for name, count in types.items()])})" * bool(types)
    shifts = sum(bool(unit.shift) for unit in scenario.fleet)
    duty = f"{shifts} of them on shifts" if shifts else "on duty day and night"
    yield "Fleet today", f"{counted(len(scenario.fleet), 'unit')}{kinds}, {duty}."


def _demand(scenario: Scenario) -> Iterator[Row]:
    demand = scenario.settings.demand
    rhythm = "more at some hours than at others" if demand.by_hour else "at all hours alike"
    text = f"{show(24 * demand.calls_per_hour, 'rate')} calls a day on average, {rhythm}."
    if demand.area_sizes:
        text += " How many units an incident needs differs by area."
    elif several := sum(demand.sizes[1:]):
        text += f" {show(several / sum(demand.sizes), 'share')} need more than one unit."
    if scenario.recorded:
        text += f" A list of {len(scenario.recorded):,} recorded calls can be replayed."
    yield "Demand", text
    total = sum(kind.share for kind in demand.call_types)
    kinds = [
        f"{kind.name} {kind.share / total:.0%}"
        + (f" (target {kind.target_minutes:g} min)" if kind.target_minutes else "")
        for kind in demand.call_types
    ]
    if kinds:
        yield "Call types", f"{listed(kinds, 12)}."


def _response(scenario: Scenario) -> Iterator[Row]:
    response, travel = scenario.settings.response, scenario.settings.travel
    targets = scenario.target_minutes.tolist() or [response.target_minutes]
    by_zone = ", depending on the zone" * (min(targets) < max(targets))
    yield "Target", f"A response that takes over {_span(targets)}{by_zone} is late."
    before = [f"{response.pre_travel_minutes:.3g} min"]
    if any(turnouts := [one.turnout_minutes for one in scenario.stations if not one.closed]):
        before.append(f"the station's turnout of {_span(turnouts)}")
    if response.delay:
        before.append(f"a delay of {_duration(response.delay)}")
    yield "Before driving", f"{', plus '.join(before)}."
    driving = ["From the travel times that were loaded."] * bool(scenario.matrices)
    driving += estimate_notes(scenario)
    if travel.by_hour:
        low, high = min(travel.by_hour), max(travel.by_hour)
        driving.append(f"Traffic multiplies them by {low:.2f} to {high:.2f}, by the hour.")
    varies = travel.spread.distribution != "none"
    driving.append("Each drive varies at random." if varies else "Drives do not vary at random.")
    if not scenario.is_maintenance:
        driving.append(f"Without sirens, units drive at {travel.no_siren_speed:.0%} of the speed.")
    elif travel.no_siren_speed != 1:
        driving.append(f"Drives to a base are at {travel.no_siren_speed:.0%} of the speed.")
    yield "Driving times", " ".join(driving)
    aid = response.mutual_aid_minutes
    outside = f"arrives after {aid:g} min" if aid else "counts as late"
    waits = response.when_all_busy == "queue"
    yield "If no unit is free", "The call waits." if waits else f"Mutual aid goes, and {outside}."


def _work(scenario: Scenario) -> Iterator[Row]:
    work, kinds = scenario.settings.work, scenario.settings.demand.call_types
    own = bool(work.durations) or any(kind.on_scene for kind in kinds)
    others = "; some kinds of call have their own" * own
    yield "Time on scene", f"{_duration(work.on_scene)}{others}."
    if (share := transport_share(scenario)) and not scenario.is_maintenance:
        yield "To hospital", f"{share:.0%} of calls; handover takes {_duration(work.handover)}."


def _parts(scenario: Scenario) -> Iterator[Row]:
    parts = scenario.settings.parts
    said = []
    for item in describe(type(parts), scenario.words):
        if not item.advanced and isinstance(value := getattr(parts, item.name), int | float):
            amount = f"{value:.0%}" if item.unit == "share" else f"{value:,g} {item.unit}".strip()
            said.append(f"{item.label}: {amount}.")
    yield "Spare parts", " ".join(said)


def _span(minutes: list[float]) -> str:
    low, high = f"{min(minutes):.3g}", f"{max(minutes):.3g}"
    return f"{low} min" if low == high else f"{low} to {high} min"


def _duration(duration: Duration) -> str:
    return f"{duration.mean_minutes:,.1f} min" + " on average" * (duration.distribution != "fixed")
