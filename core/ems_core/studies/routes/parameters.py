"""The settings of `routes`."""

from ems_core.base.fields import field
from ems_core.studies.study import Parameters


class RoutesParameters(Parameters):
    station: str = field("", "From {station}", kind="station", blank="all open {stations}")
    zone: str = field("", "Route to {zone}", kind="zone", blank="areas only, with no route")
    minutes: tuple[float, ...] = field(
        (),
        "Areas within these minutes of driving",
        "Such as 4 8 12.",
        blank="as far as the response target allows",
        max_length=6,
    )
