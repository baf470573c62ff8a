"""What do our call records show?"""

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.base.words import Format, counted, show
from ems_core.history.choices import CLOCK_STARTS
from ems_core.history.columns import LABEL_OF
from ems_core.history.looking import rows_aside
from ems_core.history.model import REASONS, Records
from ems_core.history.performance import Responses, Summary
from ems_core.history.records import read_records
from ems_core.results.parts import Column, Figure, Layer, Table
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.history import report
from ems_core.studies.history.areas import areas_of
from ems_core.studies.history.parameters import HistoryParameters
from ems_core.studies.history.report import plain
from ems_core.studies.shared.period import period_words
from ems_core.studies.study import provenance

_SHOWN_ASIDE = 200  # rows for each reason
_FEWEST_MAPPED = 5
_ON_TIME = 1e-6  # minutes: rounding does not make a response late


def run(scenario: Scenario | None, parameters: HistoryParameters, progress: Progress) -> Result:
    records = read_records(parameters, scenario, progress.part(0, 0.8))
    notes, minutes = list(records.notes), records.incidents.response_minutes
    areas = areas_of(records, scenario, notes)
    progress.check()
    own = scenario if areas is None or areas.noun == "zone" else None  # else it is another region
    target, targets = _targets(records, own, parameters, notes)
    responses = Responses(
        minutes, np.where(np.isnan(targets), np.nan, minutes > targets + _ON_TIME)
    )
    whole = responses.by(np.zeros(len(minutes), np.int64), 1)
    (median,), (p90,), (late,) = map(plain, (whole.median, whole.p90, whole.late))
    charts, hours = report.by_time(records, responses)
    tables = [
        *report.kind_tables(records, responses),
        *report.stage_tables(records),
        hours,
    ]
    layers: tuple[Layer, ...] = ()
    if areas is not None:
        by_area = responses.by(areas.of_incident, len(areas.ids))
        tables.append(report.summary_table(areas.noun, areas.names, by_area))
        layers = _layers(by_area)
        notes.append(f"Response times are mapped where there are at least {_FEWEST_MAPPED}.")
    progress.check()
    tables += _reading_tables(records, parameters, notes, progress.part(0.8, 1))
    figures = [
        Figure(label="Incidents", value=len(minutes), format="count"),
        Figure(label="Median response", value=median, format="minutes"),
        Figure(label="90% reached within", value=p90, format="minutes"),
        *[Figure(label="Calls reached late", value=late, format="share")] * (late is not None),
    ]
    return Result(
        study="history",
        title="Recorded response times",
        summary=_summary(records, parameters, whole),
        data={
            "rows": records.rows_read,
            "incidents": len(minutes),
            "responded": int(whole.responded[0]),
            "median_response_minutes": median,
            "p90_response_minutes": p90,
            "dropped": {reason: len(lines) for reason, lines in records.aside.items()},
        },
        provenance=provenance(scenario, parameters),
        figures=tuple(figures),
        tables=tuple(tables),
        charts=(*report.reached_charts(records, minutes, target), *charts),
        zones=tuple(areas.ids) if areas else (),
        layers=layers,
        sketch=areas.sketch if areas else None,
        region=areas.region if areas else None,
        notes=tuple(notes),
    )


def _targets(
    records: Records, scenario: Scenario | None, parameters: HistoryParameters, notes: list[str]
) -> tuple[float | None, Floats]:
    """The general target, and each incident's."""
    target, zones = parameters.target_minutes, records.incidents.zone
    if target is not None or scenario is None:
        return target, np.full(len(zones), target or np.nan)
    target = scenario.settings.response.target_minutes
    notes.append(
        f"Late is over the scenario's {target:g} min or a zone's own target, at any priority."
    )
    return target, np.append(scenario.target_minutes, target)[zones]


def _summary(records: Records, parameters: HistoryParameters, whole: Summary) -> str:
    first, last = (np.datetime64(int(second), "s").item() for second in records.span)
    period = f" {period_words(first, last)}" * records.dated
    incidents = f"{counted(len(records.incidents), 'incident')}{period}"
    if not whole.responded[0]:
        found = {"on_scene", "response_minutes"} & records.columns.keys()
        advice = "See the rows set aside" if found else "Choose the column with the time on scene"
        return f"{incidents}, but no response time. {advice}."
    median, p90 = (show(float(value[0]), "minutes") for value in (whole.median, whole.p90))
    start = say(CLOCK_STARTS[parameters.clock_start]).lower()
    return (
        f"Of {incidents}, {whole.responded[0]:,} had an arrival: half within {median} and 90% "
        f"within {p90}, from {start} to the first unit on scene."
    )


def _layers(summary: Summary) -> tuple[Layer, ...]:
    enough = summary.responded >= _FEWEST_MAPPED
    measures: list[tuple[str, Format, Floats]] = [
        ("Median response", "minutes", summary.median),
        ("90% reached within", "minutes", summary.p90),
        ("Calls reached late", "share", summary.late),
    ]
    layers = [
        Layer(title=title, format=form, values=plain(np.where(enough, values, np.nan)))
        for title, form, values in measures
        if np.isfinite(values[enough]).any()
    ]
    return (*layers, Layer(title="Incidents", format="count", values=plain(summary.incidents)))


def _reading_tables(
    records: Records, parameters: HistoryParameters, notes: list[str], progress: Progress
) -> list[Table]:
    read = Table(
        title="Columns read",
        columns=(Column(label="Read as"), Column(label="Heading")),
        rows=tuple((LABEL_OF[name], heading) for name, heading in records.columns.items()),
        detail=True,
    )
    if not records.aside:
        return [read]
    counts = Table(
        title=f"Set aside, of {counted(records.rows_read, 'row')}",
        columns=(Column(label="Reason"), Column(label="Rows", format="count")),
        rows=tuple((REASONS[reason], len(lines)) for reason, lines in records.aside.items()),
    )
    shown = {reason: lines[:_SHOWN_ASIDE] for reason, lines in records.aside.items()}
    headings, *rows = rows_aside(parameters, shown, progress)
    fields = ("incident", "unit", "date", "received", "dispatched", "on_scene", "response_minutes")
    names = dict.fromkeys(records.columns[name] for name in fields if name in records.columns)
    places = [1, *(headings.index(name, 2) for name in names)]
    if len(rows) < sum(map(len, records.aside.values())):
        notes.append(
            f"The first {_SHOWN_ASIDE} rows set aside for each reason are listed. For all of them, "
            'choose "Export rows set aside", or add --set-aside FILE.csv.'
        )
    listing = Table(
        title="Rows set aside",
        columns=(Column(label="Row", format="count"), *(Column(label=headings[p]) for p in places)),
        rows=tuple((int(row[0]), *(row[place][:80] for place in places)) for row in rows),
        detail=True,
    )
    return [counts, listing, read]
