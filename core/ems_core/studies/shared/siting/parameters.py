"""The settings of `locate`, the one-click questions and `equity`."""

from typing import Any, Literal

from ems_core.base.fields import Model, field
from ems_core.scenario.limits import LIMITS

Goal = Literal["late", "mean-time", "worst-zone"]
ModelName = Literal[
    "recommended", "lscp", "mclp", "mexclp", "p-median", "p-center",
    "p1", "p2", "p3", "p4", "p5", "p6", "p7", "p8", "p9",
    "mesd", "mesd-p", "mesd-po", "mecd", "mecd-p", "mecd-po", "mmrt", "mmrt-p", "mmrt-po",
    "p4-po", "p7-po",
]  # fmt: skip
GOALS = {
    "late": "Calls reached late",
    "mean-time": "Mean response",
    "worst-zone": "Fairness: the slowest zone",
}


def goal_field(**more: Any) -> Any:
    return field(
        "late", "What matters most", "The measure that plans are judged by.", choices=GOALS, **more
    )


def placed_type_field() -> Any:
    return field(
        "",
        "Unit type",
        "One type is placed at a time, such as engine or ALS. The others stay.",
        advanced=True,
        kind="unit type",
        blank="the most common",
    )


class Limits(Model):
    """Which plans may be chosen."""

    max_changes: int | None = field(
        None,
        "Units that may change station",
        "At most this many of today's units get another home.",
        blank="any number",
        ge=0,
        le=LIMITS["units"],
    )
    sites: Literal["open", "listed", "zones"] = field(
        "open",
        "Where units may go",
        "List a plot that is on offer as a closed station.",
        choices={
            "open": "Open stations",
            "listed": "Open or closed stations",
            "zones": "Stations, or any zone",
        },
    )
    fixed: tuple[str, ...] = field(
        (), "Fixed stations", "Each keeps today's units, and has at least one.", kind="stations"
    )
    candidates: tuple[str, ...] = field(
        (),
        "Only these stations",
        "Besides the fixed ones, no other station has units. With none chosen, any may.",
        kind="stations",
    )
    most_per_site: int | None = field(
        None,
        "Most units at a site",
        "A station's own capacity holds as well.",
        advanced=True,
        blank="no limit",
        ge=1,
        le=LIMITS["units"],
    )
    unit_type: str = placed_type_field()
