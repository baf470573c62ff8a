"""The parts of a result: plain data, from which every view and file is made."""

from typing import Any, Literal

from ems_core.base.fields import Model
from ems_core.base.words import Format
from ems_core.scenario import ComplianceTable, Feature, Hospital, Station, Zone
from ems_core.scenario.settings import Service

Cell = float | str | None


class Part(Model):
    """Code finds a part of a result by its `key`, never by its words.

    Keys are public: lower-case words with underscores, alike for every service, and unique among
    their kind in one result, table or chart. CSV, xlsx and map files name a part by its `heading`,
    if it has one. So before rewording a released label or title, copy it to `heading`.
    """

    key: str = ""
    heading: str = ""


class Figure(Part):
    """A headline number, with its 95% interval and today's value where there are any."""

    label: str
    value: float | None
    format: Format = "number"
    interval: tuple[float, float] | None = None
    today: float | None = None
    today_interval: tuple[float, float] | None = None
    lower_is_better: bool | None = None


class Column(Part):
    label: str
    format: Format = "text"


class Table(Part):
    title: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]
    detail: bool = False  # the command line prints it only on request
    leading: bool = False  # it is the answer, so the window opens on it
    whole: bool = False  # orders that are no use in part, so every PDF has all its rows
    alone: bool = False  # a CSV file holds just this table, so that programs can read it
    row_headings: tuple[str, ...] = ()  # none, or for each row its first cell in exported files


class FollowUp(Model):
    """A study to run on the same scenario, offered by a point of a chart."""

    label: str
    study: str
    parameters: dict[str, Any]
    opens_form: bool = False  # with these filled in, for the planner to complete


class Series(Part):
    label: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    follow_ups: tuple[FollowUp, ...] = ()  # none, or one for each point
    line: bool = False  # in a chart of points: a curve drawn over them


class Chart(Part):
    title: str
    kind: Literal["line", "bar", "points"]
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    x_format: Format = "number"
    y_format: Format = "number"
    categories: tuple[str, ...] = ()  # names for x = 0, 1, ...
    x_mark: float | None = None  # a line to draw, such as the target
    x_heading: str = ""
    y_heading: str = ""
    follows_pick: bool = False  # it shows what was picked on the map, which no setting records


class Layer(Part):
    """One value for each of the result's `zones`; None where there is none.

    Layers with the same non-empty `scale` are coloured alike, so they can be compared.
    """

    title: str
    format: Format
    values: tuple[float | None, ...]
    scale: str = ""


class Shape(Model):
    """A route or an area to draw on the map, in the scenario's coordinates."""

    title: str
    wkt: str
    highlight: bool = False  # a route that stands out; the other shapes then go unlabelled


class Sketch(Model):
    """The region in metres. A result that has one shows its layers as maps side by side."""

    zones: tuple[tuple[float, float], ...]  # following the result's `zones`
    stations: tuple[tuple[float, float], ...]
    outlines: tuple[str, ...] = ()  # none, or WKT or "" for each zone
    backdrop: tuple[Feature, ...] = ()
    schematic: bool = False


class Region(Model):
    """The places as they were when the result was made, so that it exports as a map by itself."""

    crs: str | None
    zones: tuple[Zone, ...]  # none if the result has no layers
    stations: tuple[Station, ...]
    hospitals: tuple[Hospital, ...]
    units: dict[str, int]  # by home station

    @property
    def is_located(self) -> bool:
        return any(place.x is not None for place in (*self.stations, *self.zones))


class Sheet(Model):
    """A compliance table with all that a dispatcher's copy says, so it prints by itself."""

    table: ComplianceTable
    title: str = ""  # tells the sheets of one result apart
    station_names: dict[str, str]  # by id, for every station in the table
    target: str  # "12 min", "5 to 10 min by zone"
    rules: tuple[str, ...]  # how to work the table, a sentence each
    service: Service | None = None  # whose words it is printed in


class CardColumn(Part):
    label: str
    minor: bool = False  # background, in smaller type than the orders


class CardRow(Model):
    case: str  # such as the incident's size
    cells: tuple[tuple[str, ...], ...]  # the lines in each of the set's columns


class Card(Model):
    title: str  # such as the area
    rows: tuple[CardRow, ...]
    remark: str = ""
    zones: dict[str, str] = {}  # noqa: RUF012 (those it is for: name by id)


class CardSet(Model):
    """Orders that a dispatcher looks up, first by card and then by case."""

    title: str
    card_label: str  # what a card is for: "Area"
    case_label: str  # what a row is for: "Units needed"
    columns: tuple[CardColumn, ...]
    cards: tuple[Card, ...]
    target: str = ""
    rules: tuple[str, ...] = ()  # how to work the cards, a sentence each
