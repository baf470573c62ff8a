"""What the planner said about one file. Whatever is left open is recognised from the file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, get_args

from pydantic import field_validator

from ems_core.base import fields

Role = Literal[
    "stations", "zones", "travel_times", "hospitals", "fleet", "calls", "roads", "boundary"
]
ROLES: tuple[Role, ...] = get_args(Role)
TimeUnit = Literal["seconds", "minutes", "hours"]
Join = Literal["id", "position"]
DateOrder = Literal["day-first", "month-first", "year-first"]
MINUTES_PER: dict[TimeUnit, float] = {"seconds": 1 / 60, "minutes": 1.0, "hours": 60.0}


class Reading(fields.Model):
    """A `[reading.*]` section of the settings file."""

    sheet: str | None = None
    header_row: int | None = fields.field(None, "Header row", "0 if there is none.", ge=0, le=200)
    encoding: str | None = None
    delimiter: Literal[",", ";", "\t", "|"] | None = None
    decimal: Literal[".", ","] | None = None
    date_order: DateOrder | None = None
    time_numbers: Literal["spreadsheet", "epoch", "seconds", "minutes", "hours"] | None = None
    time_zone: str | None = None
    where: tuple[str, ...] = ()  # the row filter: COLUMN=VALUE or COLUMN!=VALUE
    crs: str | None = None  # this file's own coordinate system
    cell_metres: float | None = fields.field(None, "Grid cell size", unit="m", ge=10, le=100_000)

    @field_validator("where", mode="before")
    @classmethod
    def _one_or_more(cls, where: Any) -> Any:
        return (where,) if isinstance(where, str) else where or ()


@dataclass(frozen=True)
class FileSpec:
    path: Path
    role: str  # names the file's sections in the remedies that errors give
    reading: Reading = field(default_factory=Reading)
    columns: Mapping[str, str] = field(default_factory=dict)  # field -> heading; "" for none
    # Written for another file, which this one replaces: used only where they fit.
    inherited_columns: Mapping[str, str] = field(default_factory=dict)
    unit: TimeUnit | None = None
    inherited_unit: TimeUnit | None = None
    layout: Literal["wide", "long"] | None = None
    origins: Literal["rows", "columns"] = "rows"  # of a wide matrix
    join: Join | None = None  # of travel times; None: by id, or else by coordinates
    more: tuple[Path, ...] = ()  # further parts of the same travel times
    maintenance: bool = False  # a service network's headings are known too
    frame: Any = field(default=None, compare=False)  # a DataFrame, of which `path` is the label
