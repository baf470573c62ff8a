"""A scenario's settings. The sections and keys are those of the settings file."""

from typing import Literal

from pydantic import field_validator

from ems_core.base.fields import Model, field
from ems_core.scenario.durations import Duration
from ems_core.scenario.median import Median
from ems_core.scenario.needs import needs_in
from ems_core.scenario.parts import Parts
from ems_core.scenario.roads import RoadSpeeds
from ems_core.scenario.week import HOURS, hours_in

Service = Literal["ambulance", "fire", "maintenance"]

_LOG_T = {"distribution": ["log-t"]}


def _check_hourly(factors: tuple[float, ...]) -> None:
    if len(factors) not in (0, 24, HOURS):
        raise ValueError(
            f"{len(factors)} numbers were given. Give 24, from midnight, or {HOURS}, from Monday."
        )


def _check_shares(shares: tuple[float, ...]) -> tuple[float, ...]:
    if shares and (min(shares) < 0 or max(shares) == 0):
        raise ValueError("give numbers of 0 or more, and at least one above 0.")
    return shares


class CallType(Model):
    name: str = field("Calls", "Name", min_length=1)
    share: float = field(
        1.0, "Share of {calls}", "Scaled so that all types add up to 100%.", unit="share", gt=0
    )
    priority: int = field(
        1, "Priority", "1 is the most urgent, and goes first in the queue.", ge=0, le=99
    )
    target_minutes: float | None = field(None, "Target", unit="min", blank="the {zone}'s", gt=0)
    needs: str = field(
        "", "{Units} needed", 'Such as "2 engine + ladder" or "ALS or BLS". Blank: any one {unit}.'
    )
    sirens: bool = field(True, "Driven with sirens", advanced=True, only_for="emergency")
    on_scene: Duration | None = field(None, "{Time_on_scene}", advanced=True, blank="general")
    transport_share: float | None = field(
        None,
        "Taken to hospital",
        unit="share",
        advanced=True,
        blank="general",
        ge=0,
        le=1,
        only_for="emergency",
    )

    @field_validator("needs")
    @classmethod
    def _readable(cls, text: str) -> str:
        needs_in(text)
        return text


class AreaSizes(Model):
    station: str = field(
        "", "Service area of", "The {zones} that this {station} reaches first.", kind="station"
    )
    sizes: tuple[float, ...] = field(
        (1.0,),
        "{Units} per {incident}",
        "The shares of {incidents} that need 1, 2, 3, ... {units}.",
        min_length=1,
        max_length=100,
    )

    _shares = field_validator("sizes")(_check_shares)


class IncidentDuration(Model):
    station: str | None = field(
        None,
        "Service area of",
        "The {zones} that this {station} reaches first.",
        kind="station",
        blank="every {station}",
    )
    units: int = field(1, "For {incidents} of at least", unit="{units}", ge=1, le=100)
    on_scene: Duration = field(Duration(mean=30), "{Time_on_scene}")


class Demand(Model):
    calls_per_hour: float = field(
        1.0,
        "{Calls} per hour",
        "{Over the whole region, on average|In the whole network, with all machines up}.",
        gt=0,
        le=100_000,
    )
    by_hour: tuple[float, ...] = field(
        (),
        "{Calls} by hour",
        "24 numbers from midnight, or 168 from Monday. Only their proportions count.",
        kind="hours",
        advanced=True,
    )
    sizes: tuple[float, ...] = field(
        (),
        "{Units} per {incident}",
        "The shares of {incidents} that need 1, 2, 3, ... {units}. Blank: always 1.",
        advanced=True,
        max_length=100,
        only_for="emergency",
    )
    area_sizes: tuple[AreaSizes, ...] = field(
        (),
        "{Units} per {incident}, by service area",
        "These replace the general shares in their areas.",
        advanced=True,
        max_length=1000,
        only_for="emergency",
    )
    call_types: tuple[CallType, ...] = field(
        (),
        "{Call} types and priorities",
        "Without any, all {calls} are alike.",
        advanced=True,
        max_length=100,
        only_for="emergency",
    )

    @field_validator("by_hour")
    @classmethod
    def _hourly(cls, factors: tuple[float, ...]) -> tuple[float, ...]:
        _check_hourly(factors)
        return _check_shares(factors)

    _shares = field_validator("sizes")(_check_shares)


class Response(Model):
    target_minutes: float = field(
        8.0, "Response target", "{A_call} reached later than this is late.", unit="min", gt=0
    )
    pre_travel_minutes: float = field(
        0.0,
        "Pre-travel time",
        "Before any {unit} drives: {call handling|taking the report}, and {turnout} unless the "
        "{stations} give their own.",
        unit="min",
        ge=0,
    )
    when_all_busy: Literal["queue", "mutual-aid"] = field(
        "queue",
        "When no {unit} is free",
        choices={"queue": "The {call} waits", "mutual-aid": "{Mutual_aid} takes the {call}"},
        only_for="emergency",
    )
    mutual_aid_minutes: float | None = field(
        None,
        "{Mutual_aid} arrives after",
        "Left blank, such {calls} count as late and are left out of the response times.",
        unit="min",
        advanced=True,
        blank="not known",
        gt=0,
        when={"when_all_busy": ["mutual-aid"]},
        only_for="emergency",
    )
    delay: Duration | None = field(
        None, "Random extra delay", "Added to the pre-travel time.", advanced=True, blank="none"
    )


class Spread(Model):
    """How drives to a call or a hospital vary around the given times."""

    distribution: Literal["none", "exponential", "erlang", "lognormal", "log-t"] = field(
        "none",
        "Distribution",
        "The given time is the mean, or for log-t the median.",
        choices={
            "none": "None: always the given time",
            "exponential": "Exponential",
            "erlang": "Erlang",
            "lognormal": "Lognormal",
            "log-t": "Log-t (Appelman)",
        },
    )
    phases: int = field(
        10,
        "Phases (Erlang)",
        "More phases mean less spread.",
        ge=1,
        le=1000,
        when={"distribution": ["erlang"]},
    )
    sigma: float = field(
        0.25,
        "Sigma (lognormal)",
        "Spread of the logarithm.",
        ge=0,
        le=3,
        when={"distribution": ["lognormal"]},
    )
    b0: float = field(
        0.03, "b0 (log-t)", "Variation at the ends of a trip.", advanced=True, ge=0, when=_LOG_T
    )
    b1: float = field(
        0.0001, "b1 (log-t)", "Variation along the way.", advanced=True, ge=0, when=_LOG_T
    )
    b2: float = field(
        0.04, "b2 (log-t)", "Variation between trips.", advanced=True, ge=0, when=_LOG_T
    )
    degrees_of_freedom: float = field(
        4.0, "Degrees of freedom (log-t)", advanced=True, ge=1, when=_LOG_T
    )


class Travel(Model):
    speed_kmh: float = field(
        55.0,
        "{Speed with sirens|Driving speed}",
        "Used only when there are no travel times.",
        unit="km/h",
        ge=1,
        le=1000,
    )
    detour: float = field(
        1.3,
        "Detour factor",
        "Road distance over straight-line distance. Used only when there are no travel times.",
        ge=1,
        le=10,
    )
    no_siren_speed: float = field(
        0.9,
        "{Speed without sirens|Relocation speed}",
        "As a share of the speed {with sirens|towards a failure}.",
        unit="share",
        ge=0.05,
        le=2,
    )
    by_hour: tuple[float, ...] = field(
        (),
        "Traffic by hour",
        "Driving times are multiplied by these: 24 factors from midnight, or 168 from Monday.",
        kind="hours",
        advanced=True,
    )
    median: Median | None = field(
        None,
        "Driving time by distance",
        "A fitted travel model, for the drives that no travel times or roads give.",
        advanced=True,
        blank="not fitted",
    )
    roads: RoadSpeeds = field(
        RoadSpeeds(),
        "Road speeds",
        "{With sirens. |}Used where roads are loaded.",
        advanced=True,
    )
    spread: Spread = field(Spread(), "Random driving times", advanced=True)
    driving_units: Literal["on-road", "at-destination", "finish-trip", "third-at-origin"] = field(
        "on-road",
        "{A_unit} driving to a post",
        "Where it responds from. The simpler rules flatter or punish {move_ups}.",
        advanced=True,
        choices={
            "on-road": "Is on the road",
            "at-destination": "Is there already",
            "finish-trip": "Must get there first",
            "third-at-origin": "Stays at the origin for a third",
        },
    )

    @field_validator("by_hour")
    @classmethod
    def _hourly(cls, factors: tuple[float, ...]) -> tuple[float, ...]:
        _check_hourly(factors)
        if not all(0.1 <= factor <= 10 for factor in factors):
            raise ValueError("give factors between 0.1 and 10, where 1 is the given time.")
        return factors


class Work(Model):
    on_scene: Duration = field(Duration(mean=30), "{Time_on_scene}")
    transport_share: float = field(
        0.0,
        "Taken to hospital",
        "The share of calls that end there.",
        unit="share",
        ge=0,
        le=1,
        only_for="emergency",
    )
    handover: Duration = field(Duration(mean=20), "Handover at hospital", only_for="emergency")
    durations: tuple[IncidentDuration, ...] = field(
        (),
        "{Time_on_scene}, by size and service area",
        "{A_incident} takes the entry for the most {units} that fits it; of two, its own area's.",
        advanced=True,
        max_length=5000,
        only_for="emergency",
    )


class Period(Model):
    name: str = field("Period", "Name", min_length=1)
    hours: str = field("", "Hours", 'Such as "Mon-Fri 7-19". Blank: all other hours.')

    @field_validator("hours")
    @classmethod
    def _readable(cls, text: str) -> str:
        hours_in(text)
        return text


_PERIODS = (
    Period(name="Weekday", hours="Mon-Fri 07:00-19:00"),
    Period(name="Weekend", hours="Sat-Sun 07:00-19:00"),
    Period(name="Night", hours="Daily 19:00-07:00"),
)


class Settings(Model):
    name: str = field("Scenario", "Name")
    description: str = field("", "Description", advanced=True)
    fictional: bool = field(
        False, "Fictional", "Marks every result as based on generated data.", advanced=True
    )
    service: Service = field(
        "ambulance",
        "Service",
        choices={"ambulance": "Ambulance", "fire": "Fire", "maintenance": "Maintenance"},
    )
    crs: str | None = field(
        None,
        "Coordinate system",
        "Such as EPSG:4326 for longitude and latitude.",
        advanced=True,
        blank="plain metres",
    )
    demand: Demand = field(Demand(), "{Demand|Failures}")
    response: Response = field(Response(), "Response")
    travel: Travel = field(Travel(), "Travel")
    work: Work = field(Work(), "Work")
    parts: Parts = field(Parts(), "Spare parts", when={"service": ["maintenance"]})
    periods: tuple[Period, ...] = field(
        _PERIODS,
        "Periods",
        "For tables that differ by period. An hour belongs to the first period that holds it.",
        advanced=True,
        max_length=24,
    )
