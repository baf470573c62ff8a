"""A compliance table in a dispatcher's terms: the posts of each level, and what changes."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ems_core.base.vocabulary import Vocabulary
from ems_core.results.parts import Column, Sheet, Table
from ems_desktop.reports.content import table_of
from ems_desktop.reports.plain import one_line

LIST_GUIDE = (
    "Find the number of available {units}, and staff that post and all those above it. "
    "Going up to a number, fill its post. Going down from it, leave its post. "
    "The rules above say which {units} may move."
)
_ORDINALS = {1: "st", 2: "nd", 3: "rd"}


@dataclass(frozen=True)
class Post:
    """A place for one unit."""

    station: str  # its name
    unit: int  # 2 for the second unit to wait there
    noun: str = "unit"

    def __str__(self) -> str:
        if self.unit == 1:
            return self.station
        ending = "th" if self.unit % 100 in (11, 12, 13) else _ORDINALS.get(self.unit % 10, "th")
        return f"{self.station} ({self.unit}{ending} {self.noun})"


@dataclass(frozen=True)
class Change:
    fill: tuple[Post, ...]
    leave: tuple[Post, ...]

    def orders(self) -> list[str]:
        return [f"Fill {post}" for post in self.fill] + [f"Leave {post}" for post in self.leave]


@dataclass(frozen=True)
class Level:
    available_units: int
    posts: tuple[Post, ...]  # in priority order
    from_below: Change  # on rising to this level
    from_above: Change | None  # on falling to it; None at the top

    def steps(self) -> list[tuple[str, list[str]]]:
        """Each way of arriving at this level, and what to do then."""
        steps = [(f"Up from {self.available_units - 1}", self.from_below.orders())]
        if self.from_above:
            steps.append((f"Down from {self.available_units + 1}", self.from_above.orders()))
        return steps


def heading(sheet: Sheet) -> str:
    return f"Compliance table: {sheet.title}" if sheet.title else "Compliance table"


def station_labels(sheet: Sheet) -> dict[str, str]:
    """Names by id. Stations that share a name get their id too, so no order is ambiguous."""
    names = {
        key: " ".join(one_line(sheet.station_names.get(key) or key).split())
        for key in sheet.table.stations
    }
    # A bare number would be mistaken for a level or a rank.
    noun = Vocabulary(sheet.service)("{Station}")
    names = {key: f"{noun} {name}" if name.isdecimal() else name for key, name in names.items()}
    uses = Counter(name.casefold() for name in names.values())
    return {key: f"{n} [{key}]" if uses[n.casefold()] > 1 else n for key, n in names.items()}


def levels_of(sheet: Sheet) -> list[Level]:
    labels, noun = station_labels(sheet), Vocabulary(sheet.service)("{unit}")
    posts = [
        (),
        *(_posts([labels[key] for key in ids], noun) for ids in sheet.table.priority_order()),
    ]
    return [
        Level(
            level,
            posts[level],
            _change(posts[level - 1], posts[level]),
            _change(posts[level + 1], posts[level]) if level < sheet.table.size else None,
        )
        for level in range(1, len(posts))
    ]


def is_nested(levels: Sequence[Level]) -> bool:
    """Whether each level only adds a post, so that the table is one priority list."""
    return not any(level.from_below.leave for level in levels)


def changes_table(sheet: Sheet, title: str) -> Table:
    """The whole table in few words: what each level adds to the one below, and gives up."""
    levels = levels_of(sheet)
    available = Vocabulary(sheet.service)("Available {units}")
    columns: list[str | Column] = [Column(label=available, format="count"), "Also fill"]
    if not is_nested(levels):
        columns.append("Leave")
    rows = [
        (
            level.available_units,
            "; ".join(map(str, level.from_below.fill)),
            "; ".join(map(str, level.from_below.leave)),
        )[: len(columns)]
        for level in levels
    ]
    return table_of(title, columns, rows)


def _posts(names: Sequence[str], noun: str) -> tuple[Post, ...]:
    seen: Counter[str] = Counter()
    posts = []
    for name in names:
        seen[name] += 1
        posts.append(Post(name, seen[name], noun))
    return tuple(posts)


def _change(before: Sequence[Post], after: Sequence[Post]) -> Change:
    old, new = set(before), set(after)
    return Change(tuple(p for p in after if p not in old), tuple(p for p in before if p not in new))
