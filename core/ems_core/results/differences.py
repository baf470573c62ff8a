"""Where two results of one study differ, in all that they show."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from math import isclose
from typing import Any, NamedTuple

from ems_core.base.words import show
from ems_core.results.parts import CardSet, Chart, Figure, Table
from ems_core.results.result import Result


class _Name(NamedTuple):
    """Parts are paired by key, and called by their label."""

    key: str
    label: str


_Named = Sequence[tuple[_Name, Any]]
_UNNAMED = _Name("", "")
_NUMBER_OR_WORD = re.compile(r"-?\d+(?:[.,]\d+)*|[^\W\d]+")
_GONE = "this version gives its numbers under no name"


def differences(old: Result, new: Result) -> Iterator[str]:
    """For results of one version, which words them alike."""
    figures = _paired(_figures(old), _figures(new), _never)
    for label, before, after in figures:
        if words := _figure(before, after):
            yield f"{label}: {words}."
    then, now = _parts(old), _parts(new)
    for kind in then:
        for title, before, after in _paired(then[kind], now[kind], _never):
            if not _alike(before, after):
                yield _differs(kind, title)


def differences_across_versions(old: Result, new: Result, names: Iterable[str]) -> Iterator[str]:
    """Whether the old numbers are all still there, under whatever title, and whatever was added.

    Of a text, only its numbers count, and the words that occur in the planner's `names`.
    """
    own = {word for name in names for word in _NUMBER_OR_WORD.findall(name)}

    def gist(value: Any) -> Any:
        if isinstance(value, str):
            return [w for w in _NUMBER_OR_WORD.findall(value) if w in own or w[-1].isdigit()]
        return [gist(one) for one in value] if isinstance(value, list | tuple) else value

    figures = _paired(_figures(old), _figures(new), lambda a, b: not _figure(a, b))
    for label, before, after in figures:
        if before is not None and (words := _GONE if after is None else _figure(before, after)):
            yield f"{label}: {words}."
    then, now = (
        {
            kind: [(title, [(label, gist(v)) for label, v in part]) for title, part in parts]
            for kind, parts in _parts(one).items()
        }
        for one in (old, new)
    )
    for kind in then:
        for title, before, after in _paired(then[kind], now[kind], _still_there):
            if before is not None and after is None:
                yield f'The {kind} "{title}": {_GONE}.'
            elif before is not None and not _still_there(before, after):
                yield _differs(kind, title)


def _differs(kind: str, title: str) -> str:
    return f'The {kind} "{title}" differs.' if title else f"The {kind} differs."


def _never(old: Any, new: Any) -> bool:
    return False


def _paired(
    old: _Named, new: _Named, same: Callable[[Any, Any], bool]
) -> Iterator[tuple[str, Any, Any]]:
    """By key, and failing that by being the `same`. None stands for a missing partner."""
    left, unnamed = list(new), []
    for name, value in old:
        at = next((at for at, (other, _) in enumerate(left) if other.key == name.key), None)
        if at is None:
            unnamed.append((name, value))
        else:
            yield name.label, value, left.pop(at)[1]
    for name, value in unnamed:
        at = next((at for at, (_, other) in enumerate(left) if same(value, other)), None)
        yield name.label, value, None if at is None else left.pop(at)[1]
    yield from ((name.label, None, value) for name, value in left)


def _still_there(old: _Named, new: _Named) -> bool:
    return all(a is None or _alike(a, b) for _, a, b in _paired(old, new, _alike))


def _figures(result: Result) -> _Named:
    return [(_Name(figure.key, figure.label), figure) for figure in result.figures]


def _figure(old: Figure | None, new: Figure | None) -> str:
    if old is None or new is None:
        return "only one of the runs gives it"
    for which, a, b in (("", old.value, new.value), ("today's ", old.today, new.today)):
        if not _alike(a, b):
            was, now = show(a, old.format), show(b, new.format)
            if was == now:
                return f"{which}still {now}, but not to the last digit"
            return f"{which}was {was}, now {now}"
    alike = _alike((old.interval, old.today_interval), (new.interval, new.today_interval))
    return "" if alike else "its interval differs"


def _parts(result: Result) -> dict[str, list[tuple[_Name, _Named]]]:
    """By kind, each with its name and its named pieces: columns, or series."""
    charts = [chart for chart in result.charts if not chart.follows_pick]
    return {
        "compliance table": [
            (_UNNAMED, [(_UNNAMED, (s.table.stations, s.table.counts))]) for s in result.sheets
        ],
        "set": [(_Name("", one.title), [(_UNNAMED, _cases(one))]) for one in result.card_sets],
        "table": [(_Name(table.key, table.title), _columns(table)) for table in result.tables],
        "map": [(_Name(one.key, one.title), [(_UNNAMED, one.values)]) for one in result.layers],
        "chart": [(_Name(chart.key, chart.title), _series(chart)) for chart in charts],
    }


def _cases(cards: CardSet) -> list[Any]:
    return [[(row.case, row.cells) for row in card.rows] for card in cards.cards]


def _columns(table: Table) -> _Named:
    return [
        (_Name(column.key, column.label), [row[at] for row in table.rows])
        for at, column in enumerate(table.columns)
    ]


def _series(chart: Chart) -> _Named:
    """Most series have no key, as they are named for the planner's own plans or priorities."""
    return [(_Name(one.key or one.label, one.label), (one.x, one.y)) for one in chart.series]


def _alike(a: Any, b: Any) -> bool:
    """Up to the rounding in which processors differ."""
    if a == b:
        return True
    if isinstance(a, list | tuple) and isinstance(b, list | tuple):
        return len(a) == len(b) and all(map(_alike, a, b))
    numbers = isinstance(a, int | float) and isinstance(b, int | float)
    return numbers and isclose(a, b, rel_tol=1e-9, abs_tol=1e-12)
