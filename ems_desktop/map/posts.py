"""The posts on show, which may be of a table made before the scenario was edited."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ems_core.base.errors import InputError
from ems_core.scenario import ComplianceTable, Scenario

if TYPE_CHECKING:
    from ems_core.relocation.cover import Cover


@dataclass(frozen=True)
class Posts:
    units: Mapping[str, int]
    title: str
    with_volunteers: bool
    unit_type: str = ""  # these two as in a compliance table
    period: str = ""


def cover_of(scenario: Scenario, posts: Posts) -> "Cover":
    """Posts at stations that have left the scenario are passed over."""
    # These load slowly, so not before a worker needs them.
    from ems_core.relocation.cover import plain_cover, table_cover
    from ems_core.simulation.policies.operation import period_of_table, type_of_table

    known = scenario.station_index
    rows = [known[name] for name, n in posts.units.items() if name in known for _ in range(n)]
    posted = np.array(rows, dtype=np.int64)
    if not scenario.fleet:
        return plain_cover(scenario, posted)
    table = ComplianceTable(stations=(), counts=(), unit_type=posts.unit_type, period=posts.period)
    try:
        kind, period = type_of_table(scenario, table), period_of_table(scenario, table)
        return table_cover(
            scenario, posted, kind, period, move_volunteers=not posts.with_volunteers
        )
    except InputError:  # the scenario no longer has that type or period
        return plain_cover(scenario, posted)
