"""The parameters of the move-up study."""

from typing import Any

from pydantic import field_validator

from ems_core.base.fields import field
from ems_core.relocation.move_up.settings import METHODS, Method, MoveUpSettings, method_named
from ems_core.studies.study import Parameters


class _Situation(Parameters):
    incident: str = field(
        "",
        "Zone of the incident",
        "The closest units are sent to it.",
        kind="zone",
        blank="the busiest zone, unless units are listed",
    )
    size: int | None = field(
        None,
        "Units sent",
        "The closest go. With the available units listed, none go unless you say so.",
        blank="3",
        ge=0,
        le=1000,
    )
    available: dict[str, int] | None = field(
        None,
        "Available units",
        "Units by station id; the other stations are empty.",
        blank="all at home",
    )
    method: Method = field("model", "Method", choices=METHODS)
    moves: int | None = field(
        None,
        "Number of moves",
        "Take the best answer with at most this many moves, in place of the method's own choice.",
        advanced=True,
        blank="as the method advises",
        ge=0,
        le=50,
    )
    most_moves: int = field(
        6, "Most moves to offer", "In the list of options.", advanced=True, ge=0, le=50
    )

    @field_validator("method", mode="before")
    @classmethod
    def _plain_name(cls, name: Any) -> Any:
        return method_named(name) if isinstance(name, str) else name


class MoveUpParameters(MoveUpSettings, _Situation):
    """An incident, or the units that are left, and how to choose the moves."""
