"""Changes to a scenario's tables that keep references and travel times joined."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from pydantic import ValidationError

from ems_core.base.errors import InputError
from ems_core.base.fields import Description, Model, describe
from ems_core.base.vocabulary import Vocabulary, spoken
from ems_core.scenario import Matrix, Scenario, Station, nouns
from ems_core.scenario.places import ROW_TYPES
from ems_desktop.common.edits import free_id, rehomed
from ems_desktop.forms.values import explain, from_text, reason


@cache
def columns_of(table: str, maintenance: bool = False) -> tuple[Description, ...]:
    """The fields as shown, which is also the order of a paste without headers."""
    words, model = Vocabulary("maintenance" if maintenance else None), ROW_TYPES[table]
    items = [i for i in describe(model, words) if i.name != "outline" and i.offered]
    return tuple(sorted(items, key=lambda item: (item.advanced, item.kind == "zone")))


def cell_value(scenario: Scenario, item: Description, text: str, decimal_mark: str = "") -> Any:
    """What a typed or pasted cell means. A station may be given by its name."""
    if not text.strip() and item.default is not None and item.type in (int, float):
        raise InputError(f"Give a number, such as {item.default:g}.")
    value = from_text(item, text, decimal_mark)
    if item.kind == "station" and value and value not in scenario.station_index:
        named = [s.id for s in scenario.stations if s.name.casefold() == value.casefold()]
        return named[0] if len(named) == 1 else value
    return value


def changed_row(table: str, row: Model | None, values: Mapping[str, Any]) -> Any:
    """`row`, or a new one, with these values. Errors use the column's words."""
    try:
        return ROW_TYPES[table].model_validate({**(vars(row) if row else {}), **values})
    except ValidationError as error:
        found, maintenance = error.errors()[0], spoken().maintenance
        for item in (*columns_of(table, maintenance), *columns_of(table, not maintenance)):
            if found["loc"][:1] == (item.name,):
                raise InputError(f"{item.label}: {explain(item, found)}") from None
        raise InputError(reason(found)) from None


def new_row(scenario: Scenario, table: str) -> Any:
    values: dict[str, Any] = {"id": free_id(scenario, table)}
    if table == "fleet":
        if not scenario.stations:
            raise InputError(scenario.words("Add {a_station} first: every {unit} needs a home."))
        based = Counter(unit.station for unit in scenario.fleet)
        units = np.array([based[station.id] for station in scenario.stations])
        values["station"] = scenario.stations[
            np.lexsort((units, units >= scenario.capacities))[0]
        ].id
    return changed_row(table, None, values)


def with_rows(
    scenario: Scenario, table: str, changed: Mapping[int, Any], added: Sequence[Any] = ()
) -> tuple[Scenario, str]:
    """The scenario with rows replaced and added, and a remark on what else that changed."""
    before = getattr(scenario, table)
    rows = [*before, *added]
    for position, row in changed.items():
        rows[position] = row
    pairs = [(before[position], row) for position, row in changed.items()]
    result = scenario.changed(**{table: rows})
    if renamed := {old.id: new.id for old, new in pairs if old.id != new.id}:
        uses = Counter(row.id for row in rows)
        for old, new in pairs:
            if old.id != new.id and uses[new.id] > 1:
                noun = scenario.words(nouns.SINGULAR[table])
                raise InputError(f'Another {noun} has the id "{new.id}". Choose another.')
        # Where two rows shared an id, it stays with the one that keeps it.
        kept = {old.id for old, new in zip(before, rows, strict=False) if old.id == new.id}
        result = _follow(result, table, {o: n for o, n in renamed.items() if o not in kept})
    if table != "stations":
        return result, ""
    result, remark = rehomed(result, [new.id for old, new in pairs if new.closed > old.closed])
    if scenario.matrices and any(_shifted(old, new) for old, new in pairs):
        remark += " Given travel times still apply. Tick Moved to estimate them for the new place."
    return result, remark.strip()


def without_rows(scenario: Scenario, table: str, rows: Collection[int]) -> tuple[Scenario, str]:
    """Delete rows. The units of a deleted station get another home."""
    before, gone, remark = getattr(scenario, table), set(rows), ""
    kept = [row for position, row in enumerate(before) if position not in gone]
    if table == "stations":
        scenario, remark = rehomed(scenario, {s.id for s in before} - {s.id for s in kept})
    return scenario.changed(**{table: kept}), remark


def _shifted(old: Station, new: Station) -> bool:
    return None not in (old.x, old.y) and (old.x, old.y) != (new.x, new.y) and not new.moved


def _follow(scenario: Scenario, table: str, renamed: Mapping[str, str]) -> Scenario:
    """Point everything that refers to a renamed row at its new id."""
    parts: dict[str, Any] = {"matrices": [_renamed(m, table, renamed) for m in scenario.matrices]}
    if table == "zones" and scenario.recorded:
        parts["recorded"] = scenario.recorded.with_zones_renamed(renamed)
    for other in ROW_TYPES:
        for item in columns_of(other):
            if f"{item.kind}s" == table:
                parts[other] = [
                    row.changed(**{item.name: renamed[old]})
                    if (old := getattr(row, item.name)) in renamed
                    else row
                    for row in parts.get(other, getattr(scenario, other))
                ]
    return scenario.changed(**parts)


def _renamed(matrix: Matrix, table: str, renamed: Mapping[str, str]) -> Matrix:
    minutes, axes = matrix.minutes, [matrix.origins, matrix.destinations]
    for axis, kind in enumerate((matrix.origin_kind, matrix.destination_kind)):
        if kind != table:
            continue
        # Times left behind by a deleted row give way to those of the row that takes its id.
        ids = axes[axis]
        stale = {renamed[old] for old in ids if old in renamed} - renamed.keys()
        kept = [position for position, name in enumerate(ids) if name not in stale]
        if len(kept) < len(ids):
            minutes = minutes.take(kept, axis)
        axes[axis] = tuple(renamed.get(ids[position], ids[position]) for position in kept)
    if axes == [matrix.origins, matrix.destinations]:
        return matrix
    return replace(matrix, origins=axes[0], destinations=axes[1], minutes=minutes)
