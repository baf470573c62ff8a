"""What a scenario takes for granted, in words for someone who has never seen its settings."""

from collections import Counter
from collections.abc import Iterator

from ems_core.base.fields import describe
from ems_core.base.vocabulary import say
from ems_core.base.words import listed
from ems_core.scenario import Scenario
from ems_core.scenario.durations import Duration
from ems_core.travel.legs import estimate_notes, transport_share

Row = tuple[str, str]

_RECORDS = "From the file of records. The notes say what was used and set aside."


def assumptions_of(scenario: Scenario, with_parts: bool, of_records: bool) -> tuple[Row, ...]:
    """A subject, and what is assumed of it. A study `of_records` takes the rest from its file."""
    with scenario.words.speaking():
        if of_records:
            return _region(scenario), (say("{Calls} and times"), _RECORDS)
        rows = [_region(scenario), _fleet(scenario)]
        rows += [*_demand(scenario), *_response(scenario), *_work(scenario)]
    if with_parts:
        rows += _parts(scenario)
    return (*rows, *(("From the import", note) for note in scenario.notes))


def _region(scenario: Scenario) -> Row:
    staffable = [station for station in scenario.stations if not station.closed]
    stations = say("{count:stations}", count=len(staffable))
    if volunteer := sum(station.volunteer for station in staffable):
        stations += f" ({volunteer} volunteer)"
    places = [say("{count:zones}", count=len(scenario.zones)), stations]
    if scenario.hospitals:
        places.append(say("{count:hospitals}", count=len(scenario.hospitals)))
    return "Region", f"{listed(places)}."


def _fleet(scenario: Scenario) -> Row:
    units = say("{count:units}", count=len(scenario.fleet))
    if types := Counter(unit.type for unit in scenario.fleet if unit.type):
        units += f" ({listed([f'{count} {name}' for name, count in types.items()])})"
    shifts = sum(bool(unit.shift) for unit in scenario.fleet)
    duty = f"{shifts} of them on shifts" if shifts else "on duty day and night"
    return say("{Fleet} today"), f"{units}, {duty}."


def _demand(scenario: Scenario) -> Iterator[Row]:
    demand = scenario.settings.demand
    rhythm = "more at some hours than at others" if demand.by_hour else "at all hours alike"
    daily = 24 * demand.calls_per_hour
    text = say("{daily:rate} {calls} a day on average, {rhythm}.", daily=daily, rhythm=rhythm)
    if demand.area_sizes:
        text += say(" How many {units} {a_incident} needs differs by area.")
    elif several := sum(demand.sizes[1:]):
        text += say(" {share:share} need more than one {unit}.", share=several / sum(demand.sizes))
    if recorded := scenario.recorded:
        text += say(" A list of {count:,} recorded {calls} can be replayed.", count=len(recorded))
    yield say("{Demand}"), text
    total = sum(kind.share for kind in demand.call_types)
    kinds = [
        f"{kind.name} {kind.share / total:.0%}"
        + (f" (target {kind.target_minutes:g} min)" if kind.target_minutes else "")
        for kind in demand.call_types
    ]
    if kinds:
        yield say("{Call} types"), f"{listed(kinds, 12)}."


def _response(scenario: Scenario) -> Iterator[Row]:
    response, travel = scenario.settings.response, scenario.settings.travel
    targets = scenario.target_minutes.tolist() or [response.target_minutes]
    by_zone = say(", depending on the {zone}") if min(targets) < max(targets) else ""
    yield "Target", f"A response that takes over {_span(targets)}{by_zone} is late."
    before = [f"{response.pre_travel_minutes:.3g} min"]
    if any(turnouts := [one.turnout_minutes for one in scenario.stations if not one.closed]):
        before.append(say("the {station}'s {turnout} of {span}", span=_span(turnouts)))
    if response.delay:
        before.append(f"a delay of {_duration(response.delay)}")
    yield "Before driving", f"{', plus '.join(before)}."
    driving = ["From the travel times that were loaded."] if scenario.matrices else []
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
    if response.when_all_busy == "queue":
        outcome = say("The {call} waits.")
    else:
        outcome = say("{Mutual_aid} goes, and {outside}.", outside=outside)
    yield say("If no {unit} is free"), outcome


def _work(scenario: Scenario) -> Iterator[Row]:
    work, kinds = scenario.settings.work, scenario.settings.demand.call_types
    own = bool(work.durations) or any(kind.on_scene for kind in kinds)
    others = say("; some kinds of {call} have their own") if own else ""
    yield say("{Time_on_scene}"), f"{_duration(work.on_scene)}{others}."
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
    mean = f"{duration.mean_minutes:,.1f} min"
    return mean if duration.distribution == "fixed" else f"{mean} on average"
