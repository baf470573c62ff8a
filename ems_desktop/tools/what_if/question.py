"""What the planner has asked. Light, as it is made on the GUI thread."""

from dataclasses import dataclass

from ems_core.relocation.move_up.settings import MoveUpSettings
from ems_core.scenario import Scenario


@dataclass(frozen=True)
class Question:
    scenario: Scenario
    settings: MoveUpSettings
    unit_type: str  # blank for the most common
    zone: str  # the incident's; blank for none
    size: int
    off: frozenset[str]  # ids of the units that are out of service
