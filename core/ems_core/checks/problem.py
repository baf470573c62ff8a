"""One thing that is wrong with a scenario, and where."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from ems_core.base.words import listed
from ems_core.scenario import Place, Unit
from ems_core.scenario.nouns import counted_rows

Severity = Literal["error", "warning"]
PLACES = ("stations", "zones", "hospitals")


@dataclass(frozen=True)
class Problem:
    """An error stops every study; a warning does not. The message ends with the remedy."""

    severity: Severity
    message: str
    table: str = ""  # one of `PLACES`, "fleet", "settings" or "travel times"
    rows: tuple[int, ...] = ()  # positions in that table, from 0
    field: str = ""  # a field of the rows, or a dotted key of the settings

    @property
    def row(self) -> int | None:
        """The first row it concerns."""
        return self.rows[0] if self.rows else None


def about_rows(
    severity: Severity,
    table: str,
    items: Sequence[Place | Unit],
    rows: Iterable[int],
    field: str,
    *,
    says: tuple[str, str, str],
    remedy: str,
) -> list[Problem]:
    """One problem for all `rows`, or none. `says` is the verb for one, for many, and the rest."""
    found = tuple(int(row) for row in rows)
    if not found:
        return []
    one, many, rest = says
    subject = f"{counted_rows(len(found), table)} {one if len(found) == 1 else many}"
    message = f"{subject} {rest}: {listed([named(items[row]) for row in found])}. {remedy}"
    return [Problem(severity, message, table, found, field)]


def named(item: Place | Unit) -> str:
    """The name with the id that finds it in the files."""
    name = item.name if isinstance(item, Place) else ""
    return (
        f"{name} ({item.id})" if name and item.id not in (name, *name.split()) else name or item.id
    )
