"""A finished result in the words of its service. Its `data` is for scripts, and stays as it is."""

import re
from collections.abc import Iterator
from typing import Any

from ems_core.base.fields import Model, describe
from ems_core.results import result as parts
from ems_core.results.proposal import Proposal
from ems_core.scenario import Scenario
from ems_core.scenario.vocabulary import Vocabulary, names_in

# The fields that hold the program's own text, or lead to it.
_TEXTS: dict[type, str] = {
    parts.Result: "title summary figures sheets card_sets tables charts layers shapes proposals "
    "notes",
    parts.Figure: "label",
    parts.Table: "title columns rows",
    parts.Column: "label",
    parts.Chart: "title x_label y_label series categories",
    parts.Series: "label follow_ups",
    parts.FollowUp: "label",
    parts.Layer: "title",
    parts.Shape: "title",
    parts.Sheet: "title target rules",
    parts.CardSet: "title card_label case_label rules",
    Proposal: "label note",
}
_FROM_RECORDS = {"rows", "categories"}
_QUOTED_RULE = re.compile(r'\brule (?:is )?"([^"]+)"')
_OWN_FIRST_COLUMNS = ("Stage", "Read as")  # of tables about records


def reworded(result: parts.Result, words: Vocabulary, of_records: bool) -> parts.Result:
    """With `of_records`, cells and categories may come from the planner's file, so they stay."""
    if not of_records:
        words = words.with_labels(_labels(result))
    changed: parts.Result = _reworded(result, words, of_records)
    given = result.provenance.parameters
    if plans := given.get("plans"):  # those left unnamed were named by the program
        named = [plan | {"name": words(plan["name"])} for plan in plans]
        origin = result.provenance.model_copy(update={"parameters": given | {"plans": named}})
        return changed.model_copy(update={"provenance": origin})
    return changed


def _labels(result: parts.Result) -> Iterator[str]:
    """What a summary or a note may quote: titles, and the names of plans and rules."""
    for text in (result.summary, *result.notes):
        yield from _QUOTED_RULE.findall(text)
    for table in result.tables:
        yield table.title
        yield from (row[0] for row in table.rows[:50] if row and isinstance(row[0], str))
    for chart in result.charts:
        yield chart.title
        for line in chart.series:
            yield from (line.label, *(point.label for point in line.follow_ups))


def _reworded(value: Any, words: Vocabulary, of_records: bool) -> Any:
    if isinstance(value, str):
        return words(value)
    if isinstance(value, tuple):
        return tuple(_reworded(part, words, of_records) for part in value)
    if type(value) not in _TEXTS:
        return value
    names = set(_TEXTS[type(value)].split()) - (_FROM_RECORDS if of_records else set())
    changes = {name: _reworded(getattr(value, name), words, of_records) for name in names}
    table = isinstance(value, parts.Table)
    if table and of_records and value.columns[0].label in _OWN_FIRST_COLUMNS:
        changes["rows"] = tuple((words(first), *rest) for first, *rest in value.rows)
    if isinstance(value, parts.Sheet):
        changes["service"] = "maintenance"
    return value.model_copy(update=changes)


def typed_in(value: Any) -> Iterator[str]:
    """The planner's own text in a study's settings, such as the name of a plan."""
    if isinstance(value, str):
        yield from (value, value.replace("\\", "/").rpartition("/")[2])
    elif isinstance(value, Scenario):
        yield from names_in(value)
    elif isinstance(value, Model):
        free = [item.name for item in describe(type(value)) if not item.choices]
        yield from typed_in([getattr(value, name) for name in free])
    elif isinstance(value, tuple | list | dict):
        for part in value.values() if isinstance(value, dict) else value:
            yield from typed_in(part)
