"""A scenario's settings. The sections and keys are those of the settings file."""

from typing import Literal

from ems_core.fields import Model, field
from ems_core.scenario.durations import Duration


class Demand(Model):
    calls_per_hour: float = field(
        1.0, "Calls per hour", "Over the whole region, on average.", gt=0, le=100_000
    )


class Response(Model):
    target_minutes: float = field(
        8.0, "Response target", "A call reached later than this is late.", unit="min", gt=0
    )
    pre_travel_minutes: float = field(
        0.0,
        "Pre-travel time",
        "Before any unit drives: call handling, and turnout unless the stations give their own.",
        unit="min",
        ge=0,
    )
    when_all_busy: Literal["queue", "mutual-aid"] = field(
        "queue",
        "When no unit is free",
        choices={"queue": "The call waits", "mutual-aid": "Mutual aid takes the call"},
    )


class Travel(Model):
    speed_kmh: float = field(
        55.0,
        "Speed with sirens",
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
        "Speed without sirens",
        "As a share of the speed with sirens.",
        unit="share",
        ge=0.05,
        le=2,
    )


class Work(Model):
    on_scene: Duration = field(Duration(mean=30), "Time on scene")
    transport_share: float = field(
        0.0, "Taken to hospital", "The share of calls that end there.", unit="share", ge=0, le=1
    )
    handover: Duration = field(Duration(mean=20), "Handover at hospital")


class Settings(Model):
    name: str = field("Scenario", "Name")
    description: str = field("", "Description", advanced=True)
    fictional: bool = field(
        False, "Fictional", "Marks every result as based on generated data.", advanced=True
    )
    service: Literal["ambulance", "fire"] = field(
        "ambulance", "Service", choices={"ambulance": "Ambulance", "fire": "Fire"}
    )
    crs: str | None = field(
        None,
        "Coordinate system",
        "Such as EPSG:4326 for longitude and latitude.",
        advanced=True,
        blank="plain metres",
    )
    demand: Demand = field(Demand(), "Demand")
    response: Response = field(Response(), "Response")
    travel: Travel = field(Travel(), "Travel")
    work: Work = field(Work(), "Work")
