"""The parameters of the studies of roads."""

from typing import Literal

from ems_core.fields import field
from ems_core.studies.study import Parameters

_Places = Literal["stations", "zones", "hospitals"]
_WORDS = {"stations": "Stations", "zones": "Zones", "hospitals": "Hospitals"}


class RoutesParameters(Parameters):
    station: str = field("", "From station", "Blank: all open stations.", kind="station")
    zone: str = field("", "Route to zone", "Blank: areas only, with no route.", kind="zone")
    minutes: tuple[float, ...] = field(
        (),
        "Drive-time areas",
        "Minutes of driving, such as 4 8 12. Blank: what the response target leaves for it.",
        max_length=6,
    )


class MatrixParameters(Parameters):
    origins: _Places = field("stations", "From", choices=_WORDS)
    destinations: _Places = field("zones", "To", choices=_WORDS)
