"""The parts of a result as plain tables, so that every format says the same."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from math import isfinite
from typing import Any

from ems_core.base.fields import Description, describe
from ems_core.base.vocabulary import Vocabulary
from ems_core.base.words import Format, counted, is_range, show, show_interval
from ems_core.results.parts import Cell, Chart, Column, Table
from ems_core.results.result import Result
from ems_core.studies.catalogue import STUDIES

FICTIONAL = "FICTIONAL: generated data, not for dispatch"
_STYLES = {"plan": 0, "today": 1}  # by the key of a series
_UNITS = {"share": "share of 1", "points": "difference of shares", "minutes": "min"}


def table_of(title: str, columns: Sequence[str | Column], rows: Iterable[Sequence[Cell]]) -> Table:
    return Table.model_construct(
        title=title,
        columns=tuple(Column(label=c) if isinstance(c, str) else c for c in columns),
        rows=tuple(map(tuple, rows)),
    )


def words_of(result: Result) -> Vocabulary:
    """For text that a view adds. The result's own is in these words already."""
    return Vocabulary(result.provenance.service)


def settings_shown(result: Result) -> dict[str, Any]:
    """The run's settings, without those that make no sense for its service."""
    from ems_core.studies.advise.parameters import in_brief  # not needed at start-up

    study, given = STUDIES.get(result.study), result.provenance.parameters
    if study is None:
        return dict(given)
    needless = {i.name for i in describe(study.parameters, words_of(result)) if not i.offered}
    return in_brief({name: value for name, value in given.items() if name not in needless})


def scenario_name(result: Result) -> str:
    name = result.provenance.scenario
    unmarked = result.provenance.fictional and "fictional" not in name.casefold()
    return f"{name} (fictional)" if unmarked else name


def details(result: Result, target: str = "") -> str:
    """Date and target, for a footer. The date is the run's, so a reprint is the same sheet."""
    made = f"Made {result.provenance.created:%Y-%m-%d %H:%M}"
    return f"{made} · Target {target}" if target else made


def targets(result: Result) -> str:
    found = [sheet.target for sheet in result.sheets] + [s.target for s in result.card_sets]
    return " / ".join(dict.fromkeys(filter(None, found)))


def figure_tables(result: Result) -> list[Table]:
    """The headline figures in words, beside today's where there are any."""

    def words(value: float | None, interval: tuple[float, float] | None, form: Format) -> str:
        if interval is None or not is_range(interval, form):
            return show(value, form)
        return f"{show(value, form)} ({show_interval(interval, form)})"

    figures = result.figures
    compared = any(figure.today is not None for figure in figures)
    columns = ["Measure", "This plan", result.baseline] if compared else ["Measure", "Value"]
    rows = [
        (f.label, words(f.value, f.interval, f.format), words(f.today, f.today_interval, f.format))
        for f in figures
    ]
    ranged = any(figure.interval or figure.today_interval for figure in figures)
    title = "Figures, with 95% intervals" if ranged else "Figures"
    return [table_of(title, columns, (row[: len(columns)] for row in rows))] if rows else []


def figure_numbers(result: Result) -> list[Table]:
    """The headline figures with one number to a cell, without the columns that none of them has."""
    labels = ["Value", "95% from", "95% to", "Today", "Today 95% from", "Today 95% to"]
    blank = (None, None)
    numbers = [
        (f.value, *(f.interval or blank), f.today, *(f.today_interval or blank))
        for f in result.figures
    ]
    used = [i for i in range(len(labels)) if i == 0 or any(n[i] is not None for n in numbers)]
    columns = [Column(label=labels[i], format="number") for i in used]
    rows: list[list[Cell]] = [
        [figure.label, *(row[i] for i in used), _UNITS.get(figure.format, "")]
        for figure, row in zip(result.figures, numbers, strict=True)
    ]
    return [table_of("Figures", ["Measure", *columns, "Unit"], rows)] if rows else []


def axis_titles(chart: Chart) -> tuple[str, str]:
    """Of x and y. The ticks are bare numbers, so a time names its unit here."""
    return _axis_title(chart.x_label, chart.x_format), _axis_title(chart.y_label, chart.y_format)


def _axis_title(label: str, form: Format) -> str:
    if form == "minutes" and not re.search(r"\b[Mm]in(utes)?\b", label):
        return f"{label} (min)"
    return label


def series_styles(chart: Chart) -> list[int]:
    """The number of each series' colour and dash: the same in every chart for the two plans."""
    keys = [series.key for series in chart.series]
    fixed = {keys.index(key): style for key, style in _STYLES.items() if key in keys}
    free = (style for style in count() if style not in fixed.values())
    return [fixed[at] if at in fixed else next(free) for at in range(len(keys))]


def chart_table(chart: Chart) -> Table:
    """A chart's numbers: a column a series where they share their x, else a row a point."""

    def name(x: float) -> Cell:
        named = isfinite(x) and 0 <= x < len(chart.categories)
        return chart.categories[int(x)] if named else x

    x_column = Column(label=chart.x_label, format="text" if chart.categories else chart.x_format)
    if len({series.x for series in chart.series}) == 1:
        columns = [
            Column(label=s.label or chart.y_label, format=chart.y_format) for s in chart.series
        ]
        rows = zip(map(name, chart.series[0].x), *(s.y for s in chart.series), strict=True)
        return table_of(chart.title, [x_column, *columns], rows)
    points = [(s.label, name(x), y) for s in chart.series for x, y in zip(s.x, s.y, strict=True)]
    y_column = Column(label=chart.y_label, format=chart.y_format)
    return table_of(chart.title, ["Series", x_column, y_column], points)


def zone_tables(result: Result) -> list[Table]:
    columns = [Column(label=layer.title, format=layer.format) for layer in result.layers]
    if not columns:
        return []
    rows = zip(result.zones, *(layer.values for layer in result.layers), strict=True)
    words = words_of(result)
    return [table_of(words("By {zone}"), [words("{Zone}"), *columns], rows)]


def note_tables(result: Result) -> list[Table]:
    return [table_of("Notes", ["Note"], ([n] for n in result.notes))] if result.notes else []


def provenance_table(result: Result, brief: bool = False) -> Table:
    """If `brief`, without the settings that were left as usual, but for the seed."""
    origin = result.provenance
    rows = [
        ("Scenario", scenario_name(result)),
        ("Scenario fingerprint", origin.fingerprint),
        ("Made", origin.created.isoformat(" ", "minutes")),
        ("Made with", f"EMS Desktop {origin.version}, {result.study}"),
    ]
    if not origin.fingerprint:  # it was made without a scenario
        del rows[:2]
    rows += [(f"SHA-256 of {name}", checksum) for name, checksum in origin.files.items()]
    rows += settings_of(result, brief).items()
    return table_of("How this was made", ["Setting", "Value"], rows)


def settings_of(result: Result, brief: bool = False) -> dict[str, str]:
    """The settings that had an effect, in the words of the form, and the advanced ones last."""
    study, given = STUDIES.get(result.study), settings_shown(result)
    items = describe(study.parameters, words_of(result)) if study else []
    # A command's default need not be what a new form holds. Such a setting is always given.
    starts = (study.parameters(), study.parameters.suggested()) if study else ()
    usual = [start.model_dump(mode="json") for start in starts]
    places = result.region.stations if result.region else ()
    names = {station.id: station.label for station in places}
    names |= {k: name for sheet in result.sheets for k, name in sheet.station_names.items()}
    settings = {}
    for item in sorted((item for item in items if item.name in given), key=lambda i: i.advanced):
        value = given.pop(item.name)
        wanted = item.name == "seed" or (not brief and item.is_used(result.provenance.parameters))
        if wanted or any(value != start.get(item.name) for start in usual):
            settings[item.label] = _worded(value, item, names)
    return settings | {name: _worded(value, None, {}) for name, value in given.items()}


def _worded(value: Any, item: Description | None, names: Mapping[str, str]) -> str:
    kind, unit = (item.kind, item.unit) if item else ("", "")
    if value is None or value in ("", [], (), {}):
        return item.blank if item and item.blank else "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if kind == "plans":
        return "; ".join(plan["name"] for plan in value)
    if isinstance(value, list | tuple):
        return ", ".join(_worded(inner, item, names) for inner in value)
    if isinstance(value, dict):
        if kind == "table":
            return f"given, with {counted(len(value.get('counts', ())), 'level')}"
        return ", ".join(f"{k} = {_worded(v, None, {})}" for k, v in value.items())
    if item and item.choices:
        return str(item.choices.get(value, value))
    if not isinstance(value, int | float):
        return names.get(value, value) if kind in ("station", "stations") else str(value)
    if unit == "share":
        return f"{100 * value:.10g}%"
    number = f"{value:.12g}" if isinstance(value, float) else str(value)
    if isinstance(value, int) and item and item.name != "seed":
        number = f"{value:,}"
    return f"{number} {unit}".strip()
