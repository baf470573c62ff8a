"""The rows of a scenario's tables. Coordinates are in the scenario's coordinate system."""

from typing import Literal

from pydantic import field_validator

from ems_core.base.fields import Model, field
from ems_core.scenario.week import hours_in


class Place(Model):
    id: str = field(..., "Id", "Joins this row to the other tables.", min_length=1)
    name: str = field("", "Name", "Shown instead of the id where there is one.")
    x: float | None = field(None, "X", "Longitude or easting.")
    y: float | None = field(None, "Y", "Latitude or northing.")

    @property
    def label(self) -> str:
        return self.name or self.id


class Zone(Place):
    demand: float = field(
        1.0,
        "{Demand}",
        "{Calls or inhabitants|Such as failures a year}; only the {shares|proportions} count.",
        ge=0,
    )
    target_minutes: float | None = field(
        None, "Target", "This {zone}'s own response target.", unit="min", blank="general", gt=0
    )
    risk: float = field(
        1.0,
        "Risk",
        "{Move_ups} count each {call} here this many times.",
        advanced=True,
        ge=0,
        le=1e9,
        only_for="emergency",
    )
    outline: str = field("", "Outline", "The {zone}'s polygon as WKT.", advanced=True)


class Site(Place):
    zone: str = field(
        "",
        "{Zone|At machine}",
        "The {zone} whose travel times it uses, {given times between zones|if it has none}.",
        kind="zone",
    )
    moved: bool = field(
        False,
        "Moved",
        "It no longer stands where the given travel times were measured, so they are estimated.",
        advanced=True,
    )


class Hospital(Site):
    """In a service network, a warehouse."""

    parts: int = field(
        0,
        "Spare parts",
        "How many this warehouse holds today.",
        ge=0,
        le=1000,
        only_for="maintenance",
    )


class Station(Site):
    capacity: int | None = field(
        None, "Capacity", "The most {units} that can wait here.", blank="no limit", ge=0
    )
    turnout_minutes: float = field(
        0.0,
        "{Turnout}",
        "{From the alarm to|Before} leaving, added to the pre-travel time.",
        unit="min",
        ge=0,
    )
    volunteer: bool = field(
        False, "Volunteer", "Its crews are called in from home.", only_for="emergency"
    )
    closed: bool = field(False, "Closed", "No {unit} is based or posted here.")


class Unit(Model):
    id: str = field(..., "{Unit}", "{Call sign|A name} or number.", min_length=1)
    station: str = field(..., "Home {station}", "Where it waits in today's plan.", kind="station")
    type: str = field(
        "",
        "Type",
        "{Such as engine or ladder, ALS or BLS. Each has its own table."
        "|Such as a skill. Leave it blank if anyone can do any repair.}",
    )
    shift: str = field("", "Shift", 'When it is on duty, such as "Mon-Fri 7-19". Blank: always.')

    @field_validator("shift")
    @classmethod
    def _readable(cls, text: str) -> str:
        hours_in(text)
        return text


class Feature(Model):
    """Something drawn on the map for orientation. It changes no result."""

    kind: Literal["region", "water", "motorway", "road", "bridge", "place"]
    wkt: str
    name: str = ""


ROW_TYPES: dict[str, type[Model]] = {
    "stations": Station,
    "zones": Zone,
    "hospitals": Hospital,
    "fleet": Unit,
}
