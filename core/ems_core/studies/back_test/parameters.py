"""The settings of `back-test`."""

from pydantic import field_validator

from ems_core.base.fields import field
from ems_core.history.choices import iso_day
from ems_core.studies.shared.records import FitParameters


class BackTestParameters(FitParameters):
    replay_from: str | None = field(
        None,
        "Replay from",
        "The days before this one calibrate the model. It and those after it are replayed.",
        kind="day",
        blank="halfway",
    )

    @field_validator("replay_from", mode="before")
    @classmethod
    def _replay_day(cls, given: object) -> str | None:
        return iso_day(given)
