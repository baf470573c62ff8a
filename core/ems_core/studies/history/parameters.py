"""The settings of `history`."""

from ems_core.base.fields import field
from ems_core.studies.shared.records import RecordParameters


class HistoryParameters(RecordParameters):
    target_minutes: float | None = field(
        None,
        "Response target",
        "Gives the share of {incidents} reached late. Without it, the scenario's is used.",
        unit="min",
        blank="the scenario's",
        gt=0,
    )
