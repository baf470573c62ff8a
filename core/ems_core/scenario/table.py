"""A compliance table: where units wait, for each number of available units."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Self

from pydantic import model_validator

from ems_core.base.fields import Model
from ems_core.base.vocabulary import say


class ComplianceTable(Model):
    """`counts[k - 1][j]` units wait at `stations[j]` when `k` units are available."""

    stations: tuple[str, ...]
    counts: tuple[tuple[int, ...], ...]
    unit_type: str = ""  # blank: the fleet's most common type
    period: str = ""  # the name of one of the scenario's periods; blank: at any time

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        if len(set(self.stations)) != len(self.stations):
            raise ValueError(say("{A_station} is listed twice. Give each one column."))
        for level, row in enumerate(self.counts, 1):
            if len(row) != len(self.stations) or min(row, default=0) < 0:
                raise ValueError(
                    say("Level {level} needs a count of 0 or more for each {station}.", level=level)
                )
            if sum(row) != level:
                raise ValueError(
                    say(
                        "Level {level} posts {posted} {units}. Make it add up to {level}.",
                        level=level,
                        posted=sum(row),
                    )
                )
        return self

    @classmethod
    def from_levels(
        cls, levels: Iterable[Mapping[str, int]], stations: Sequence[str] | None = None
    ) -> Self:
        """From `{station id: units}` for 1, 2, ... available units."""
        rows = list(levels)
        ids = tuple(dict.fromkeys([*(stations or ()), *(key for row in rows for key in row)]))
        counts = [[row.get(station, 0) for station in ids] for row in rows]
        return cls.parse({"stations": ids, "counts": counts})

    @property
    def size(self) -> int:
        """The highest level."""
        return len(self.counts)

    def level(self, available_units: int) -> dict[str, int]:
        """Units by station id, without the empty stations."""
        row = self.counts[available_units - 1] if available_units else ()
        return {station: units for station, units in zip(self.stations, row, strict=False) if units}

    def changes(self, start: int, end: int) -> tuple[list[str], list[str]]:
        """The posts filled and the posts given up from one level to another, one id a unit."""
        before, after = Counter(self.level(start)), Counter(self.level(end))
        return list((after - before).elements()), list((before - after).elements())

    def priority_order(self) -> list[list[str]]:
        """For each level, its posts from first to last, one id a unit.

        Posts kept from the level below keep their order, and new ones follow. The order thus
        comes from the counts alone, and survives a trip through CSV.
        """
        orders: list[list[str]] = []
        order: list[str] = []
        for level in range(1, self.size + 1):
            filled, given_up = self.changes(level - 1, level)
            order = order[::-1]
            for station in given_up:
                order.remove(station)
            order = order[::-1] + filled
            orders.append(order)
        return orders
