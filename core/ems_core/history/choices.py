"""How to read call records. Light, as forms and flags are made from it."""

from datetime import date
from typing import Literal, Self

from pydantic import field_validator, model_validator

from ems_core.base.fields import field
from ems_core.base.run_settings import RunSettings
from ems_core.files.tables.where import Filter

ClockStart = Literal["received", "entered", "dispatched", "en-route"]
CLOCK_STARTS = {
    "received": "{Call received|Failure reported}",
    "entered": "{Call} entered",
    "dispatched": "{Unit} dispatched",
    "en-route": "{Unit} en route",
}


def iso_day(given: object) -> str | None:
    """For a validator: a typed date in its one stored form, or None if blank."""
    try:
        return date.fromisoformat(str(given).strip()).isoformat() if given else None
    except ValueError:
        raise ValueError(f'"{given}" is not a date. Write it as in 2025-03-31.') from None


class RecordChoices(RunSettings):
    file: str = field(
        "",
        "{Call} records",
        "An export from the dispatch system, with a row for each {incident} or each {unit} sent.",
        kind="file",
    )
    where: tuple[str, ...] = field(
        (),
        "Only rows with",
        "COLUMN=VALUE keeps rows and COLUMN!=VALUE leaves them out. Repeatable: a row needs one "
        "of the values given for each column.",
        kind="filters",
        blank="all rows",
    )
    clock_start: ClockStart = field(
        "received",
        "Response clock starts",
        "It stops when the first {unit} is {on_scene}.",
        choices=CLOCK_STARTS,
    )
    first_day: str | None = field(
        None, "First day", "As in 2025-03-01.", kind="day", blank="from the start", advanced=True
    )
    last_day: str | None = field(
        None, "Last day", "It is included.", kind="day", blank="to the end", advanced=True
    )
    columns: dict[str, str] = field(
        {},
        "Columns",
        'Headings that were not recognised, as in on_scene="At Scene". Nothing after = for none.',
        kind="columns",
        advanced=True,
        blank="as recognised",
    )
    date_order: Literal["day-first", "month-first", "year-first"] | None = field(
        None,
        "Order of dates",
        "Needed only where the dates could be read both ways.",
        choices={
            "day-first": "Day first (31/12/25)",
            "month-first": "Month first (12/31/25)",
            "year-first": "Year first (25/12/31)",
        },
        blank="as recognised",
        advanced=True,
    )
    time_zone: str | None = field(
        None,
        "Time zone",
        "Such as Europe/Amsterdam. It brings UTC to local time, and allows for clock changes.",
        blank="times as written",
        advanced=True,
    )
    sheet: str | None = field(None, "Sheet", "Of a workbook.", blank="as recognised", advanced=True)
    encoding: str | None = field(
        None, "Encoding", "Of a text file, such as cp1250.", blank="as recognised", advanced=True
    )

    @field_validator("where", mode="before")
    @classmethod
    def _one_or_more(cls, given: object) -> object:
        if isinstance(given, dict):
            return [f"{column}={value}" for column, value in given.items()]
        return [given] if isinstance(given, str) else given

    @field_validator("where")
    @classmethod
    def _filters(cls, texts: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(str(Filter.parse(text, literal=True)) for text in texts)

    @field_validator("file", mode="before")
    @classmethod
    def _path(cls, given: object) -> object:
        return str(given) if hasattr(given, "__fspath__") else given

    @field_validator("first_day", "last_day", mode="before")
    @classmethod
    def _day(cls, given: object) -> str | None:
        return iso_day(given)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.first_day and self.last_day and self.first_day > self.last_day:
            raise ValueError("The first day is after the last day. Swap them.")
        return self
