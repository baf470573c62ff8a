"""The settings that the studies of call records share."""

from typing import Literal

from ems_core.base.fields import field
from ems_core.history.choices import RecordChoices
from ems_core.studies.study import Parameters


class RecordParameters(RecordChoices, Parameters):
    """Of any study that reads call records."""


class FitParameters(RecordParameters):
    """Of the studies that fit a scenario to the records."""

    fleet_from: Literal["automatic", "records", "scenario"] = field(
        "automatic",
        "Take the fleet from",
        "Automatic takes the records' units unless the scenario says where its own are based.",
        choices={"automatic": "Automatic", "records": "The records", "scenario": "The scenario"},
    )
    holidays: str = field(
        "",
        "Leave out these days",
        'Such as "2025-04-18, 2025-12-24..2025-12-26". "01-01" is that day in every year.',
        blank="none",
    )
    holiday_file: str = field(
        "",
        "Leave out the days in",
        "A list or table with dates as in 2025-12-25, or a calendar (.ics).",
        kind="file",
        advanced=True,
        blank="no file",
    )
    priority_order: str = field(
        "",
        "Priorities, most urgent first",
        'As the records write them, such as "3, 2, 1".',
        advanced=True,
        blank="as recognised",
    )
    keep_driving: bool = field(
        False,
        "Keep the scenario's driving",
        "Fit neither speed nor spread, for instance where GPS logs have given them.",
        advanced=True,
    )

    @property
    def priorities(self) -> tuple[str, ...]:
        """The names in `priority_order`."""
        return tuple(name.strip() for name in self.priority_order.split(",") if name.strip())
