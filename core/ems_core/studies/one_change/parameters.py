"""The settings of `add-unit`, `new-station` and `close-station`."""

from typing import Literal

from ems_core.base.fields import Model, field
from ems_core.studies.shared.operating import SimulationParameters
from ems_core.studies.shared.siting.parameters import Goal, goal_field, placed_type_field


class _Ranking(Model):
    goal: Goal = goal_field()
    unit_type: str = placed_type_field()
    shortlist: int = field(
        25,
        "Options to simulate",
        "All options are estimated, and this many of the best are simulated and ranked.",
        advanced=True,
        ge=1,
        le=200,
    )


class RankParameters(SimulationParameters, _Ranking):
    """Those of `add-unit`."""


class NewStationParameters(RankParameters):
    sites: Literal["zones", "listed"] = field(
        "zones",
        "Where it may go",
        "List a plot that is on offer as a closed station.",
        choices={"zones": "Any zone, or a closed station", "listed": "A closed station"},
    )
    staffing: Literal["extra", "moved"] = field(
        "extra",
        "Its unit",
        "A moved unit comes from the station that misses it least.",
        choices={"extra": "An extra unit", "moved": "One of today's units"},
    )


class CloseStationParameters(RankParameters):
    crews: Literal["moved", "withdrawn"] = field(
        "moved",
        "Its units",
        "Units go where they do most good. Volunteers, and units with no room, are withdrawn.",
        choices={"moved": "Go to other stations", "withdrawn": "Are withdrawn"},
    )
    fixed: tuple[str, ...] = field((), "Never close", "These are not tried.", kind="stations")
