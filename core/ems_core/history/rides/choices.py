"""How to find rides, and how to fit them. Light, as forms and flags are made from it."""

from typing import Literal

from ems_core.base.fields import field
from ems_core.history.choices import ClockStart, RecordChoices

Method = Literal["likelihood", "least-squares", "spline"]
METHODS: dict[Method, str] = {
    "likelihood": "Speed up and cruise (likelihood)",
    "least-squares": "Speed up and cruise (least squares)",
    "spline": "Free curve (spline)",
}


class RideChoices(RecordChoices):
    file: str = field(
        "",
        "GPS log or {call} records",
        "Positions of vehicles, or an export with the times en route and {on_scene}.",
        kind="file",
    )
    clock_start: ClockStart = field(
        "en-route",
        "A recorded ride starts",
        "For {call} records. Any time before en route counts {turnout} as driving.",
        choices={"en-route": "{Unit} en route", "dispatched": "{Unit} dispatched"}
        | {"entered": "{Call} entered", "received": "{Call received|Failure reported}"},
        advanced=True,
    )
    method: Method = field(
        "likelihood",
        "Model to use",
        "All three are fitted and compared.",
        choices={str(key): words for key, words in METHODS.items()},
    )
    source: Literal["gps", "records"] | None = field(
        None,
        "The file is",
        choices={"gps": "A GPS log", "records": "{Call} records"},
        blank="as recognised",
        advanced=True,
    )
    distance: Literal["straight-line", "driven"] | None = field(
        None,
        "Distance is measured",
        "Only a GPS log gives the distance along the road.",
        choices={"straight-line": "In a straight line", "driven": "Along the road"},
        blank="along the road if known",
        advanced=True,
    )
    lights_only: bool = field(
        True, "Only rides with lights", "For a GPS log. Off if all rides are urgent.", advanced=True
    )
    from_stations: bool = field(
        True, "Only rides from {a_station}", "For a GPS log.", advanced=True
    )
    stop_minutes: float = field(
        2.0,
        "A ride ends after standing for",
        "For a GPS log. A shorter stop counts as traffic.",
        unit="min",
        advanced=True,
        ge=0.5,
        le=15,
    )
