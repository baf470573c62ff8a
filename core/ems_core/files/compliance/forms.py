"""One compliance table, in any of its usual forms."""

import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.vocabulary import say
from ems_core.base.words import listed
from ems_core.files.tables.cells import Lookup, is_missing, words_of
from ems_core.files.tables.columns import is_named_for
from ems_core.files.tables.table import TOTAL, column_letter
from ems_core.files.tables.values import flag
from ems_core.scenario import ComplianceTable, Scenario

_LEVEL = re.compile(r"(?i)(?:level|priority|rank|#)? ?(\d{1,6})\.?(?: units?)?(?: available)?")
_TIMES = re.compile(r"(?i)(.+?) ?(?:[x×] ?(\d{1,3})|\([x×]?(\d{1,3})\))")
_LEVEL_WORDS = {"level", "available", "priority", "rank", "order"}
_LIST_WORDS = {"id", "name", "list", "location", "locations", "table", "plan", "compliance"}
_REMARK = re.compile(r"(?i)[#*(©`]|[^:]*: |(source|note|printed|page)s?\b")
FORMS = (
    "Give available_units and a column for each {station}, or a list of {stations} in order of "
    "priority, or a row for each level with its posts."
)


class Cell(NamedTuple):
    text: str
    row: int
    column: int


Line = list[Cell]
Levels = dict[int, tuple[Cell, Counter[str]]]


def _level(cell: Cell) -> int | None:
    found = _LEVEL.fullmatch(cell.text)
    return int(found[1]) if found else None


def _says_level(cell: Cell) -> bool:
    return bool(_LEVEL_WORDS.intersection(words_of(cell.text)))


class FormReader:
    def __init__(self, label: str, lines: list[Line], scenario: Scenario) -> None:
        self._label, self._scenario = label, scenario
        names = [(s.id, name) for s in scenario.stations for name in (s.name, f"{s.name} ({s.id})")]
        self._find = Lookup(names).find
        start = next((i for i, line in enumerate(lines) if self._is_data(line[0])), None)
        if start is None:
            self._refuse_all(lines)
            problem = say("names no level and no {station}.")
            raise InputError(f"{label} {problem} {say(FORMS)}")
        # An unknown first station must not pass for a heading or a title.
        if (
            start > 1
            and self._is_heading(lines[start - 2])
            and not self._is_heading(lines[start - 1])
        ):
            start -= len(texts_of(lines[start - 2])) == len(texts_of(lines[start - 1]))
        self._header = lines[start - 1] if start else []
        self._body = [line for line in lines[start:] if not self._is_aside(line)]

    def table(self) -> ComplianceTable:
        """The one reading in which every level adds up."""
        tables, errors = [], []
        for reading in self._readings():
            try:
                tables.append(reading())
            except InputError as error:
                errors.append(error)
        if not tables:
            raise errors[0]
        if len({str([sorted(t.level(k + 1).items()) for k in range(t.size)]) for t in tables}) > 1:
            raise InputError(
                say(
                    "{label} can be read in two ways, as its {stations} are numbered like its "
                    'levels. Head the first column "available_units" or "station".',
                    label=self._label,
                )
            )
        return tables[0]

    def _is_data(self, cell: Cell) -> bool:
        return _level(cell) is not None or self._find(cell.text) is not None

    def _is_heading(self, line: Line) -> bool:
        return any(_says_level(c) or is_named_for(c.text, "stations") for c in line[:2])

    def _is_aside(self, line: Line) -> bool:
        texts = texts_of(line)
        if self._is_data(line[0]):
            return False
        repeated = texts == texts_of(self._header)
        return (
            repeated
            or bool(TOTAL.fullmatch(texts[0]))
            or (len(texts) == 1 and bool(_REMARK.match(texts[0])))
        )

    def _refuse_all(self, lines: list[Line]) -> None:
        if len(lines) > 1 and self._is_heading(lines[0]) and not _says_level(lines[0][0]):
            self._station(lines[1][0])

    def _readings(self) -> list[Callable[[], ComplianceTable]]:
        """The forms that the table might have, the likeliest first."""
        header, body = self._header, self._body
        across = [cell for cell in header[1:] if cell.text]
        by_level = all(_level(line[0]) is not None for line in body)
        says_station = bool(header) and is_named_for(header[0].text, "stations")
        says_level = bool(header) and _says_level(header[0])
        readings: list[Callable[[], ComplianceTable]] = []
        named = 2 * sum(self._find(cell.text) is not None for cell in across) >= len(across) > 0
        if (named or texts_of(header[:1]) == ["available_units"]) and (
            says_level or not says_station
        ):
            readings.append(lambda: self._grid([header, *body]))
        numbered = 2 * sum(_level(cell) is not None for cell in across) >= len(across) > 0
        if numbered and (says_station or not says_level or not by_level):
            readings.append(lambda: self._grid([list(c) for c in zip(header, *body, strict=True)]))
            if not by_level:
                readings.reverse()
        if len(body[0]) > 1 and any(line[1].text for line in body):
            if by_level and not says_station:
                readings.append(lambda: self._by_level(0))
            elif ranks := [at for at, cell in enumerate(header) if at and _says_level(cell)]:
                readings += [] if numbered else [lambda: self._by_level(ranks[0])]
        if not readings:
            posts = body[0] if len(body) == 1 and not across else [line[0] for line in body]
            if len(body) > 1 and not says_station and any(texts_of(line[1:]) for line in body):
                raise InputError(f"{self._label} is not a compliance table. {say(FORMS)}")
            if len(header) == 1 and not self._is_heading(header):
                self._doubt_heading(header[0])
            readings.append(lambda: self._nested([cell for cell in posts if cell.text]))
        return readings

    def _doubt_heading(self, cell: Cell) -> None:
        if not _LIST_WORDS.intersection(words_of(cell.text)):
            self._station(cell)

    def _error(self, cell: Cell, reason: str) -> InputError:
        where = f"row {cell.row}, column {column_letter(cell.column)}"
        return InputError(f"{self._label}, {where}: {reason}")

    def _station(self, cell: Cell) -> str:
        station = self._find(cell.text)
        if station is None:
            names = [name for s in self._scenario.stations for name in (s.id, s.label)]
            raise self._error(
                cell,
                say(
                    '"{text:.60}" is not {a_station} of this scenario, or names '
                    "several.{hint} Use the {stations}' ids or names.",
                    text=cell.text,
                    hint=did_you_mean(cell.text, names),
                ),
            )
        return station

    def _number(self, cell: Cell) -> int:
        level = _level(cell)
        if level is None:
            raise self._error(cell, f'"{cell.text:.60}" is not a level. Give a whole number.')
        return level

    def _count(self, cell: Cell) -> int:
        if cell.text.isdecimal() and len(cell.text) < 6:
            return int(cell.text)
        if re.fullmatch(r"(?i)[x×✓✔•●*]+", cell.text):
            return len(cell.text)
        if is_missing(cell.text) or flag(cell.text) is not None:
            return int(bool(flag(cell.text)))
        raise self._error(cell, f'"{cell.text:.60}" is not a count. Give 0, 1, 2, ... or an x.')

    def _grid(self, lines: list[Line]) -> ComplianceTable:
        """Stations across the first line, and a line for each level."""
        stations: dict[str, int] = {}
        for at, cell in enumerate(lines[0][1:], 1):
            aside = TOTAL.fullmatch(cell.text) or re.fullmatch(
                r"(?i)(note|comment|remark)s?", cell.text
            )
            wanted = self._find(cell.text) or (cell.text and not aside)
            if wanted and stations.setdefault(self._station(cell), at) != at:
                raise self._error(cell, f'"{cell.text}" is listed twice. Keep one.')
        levels: Levels = {}
        for line in lines[1:]:
            if TOTAL.fullmatch(line[0].text) or words_of(line[0].text)[-1:] in ([], ["name"]):
                continue
            level = self._number(line[0])
            if level in levels:
                raise self._error(line[0], f"level {level} is listed twice. Keep one.")
            levels[level] = (
                line[0],
                Counter({s: self._count(line[at]) for s, at in stations.items()}),
            )
        return self._finished(levels, list(stations))

    def _posts(self, cell: Cell) -> list[str]:
        """The stations in one cell: "North", "North x2" or "North; South"."""
        if is_missing(cell.text) or self._find(cell.text):
            return [] if is_missing(cell.text) else [self._station(cell)]
        for separator in (";", ",", "+", " "):
            parts = [part.strip() for part in cell.text.split(separator) if part.strip()]
            if len(parts) > 1 and (separator != " " or all(map(self._find, parts))):
                return [post for part in parts for post in self._posts(cell._replace(text=part))]
        if times := _TIMES.fullmatch(cell.text):
            return [self._station(cell._replace(text=times[1]))] * int(times[2] or times[3])
        return [self._station(cell)]

    def _by_level(self, key: int) -> ComplianceTable:
        """Each row has a level or a rank in column `key`, and posts in the others."""
        headings = [set(words_of(cell.text)) for cell in self._header]
        columns = [at for at in range(len(self._body[0])) if at != key]
        counts = [at for at in columns if headings and headings[at] in ({"units"}, {"count"})]
        if posts := [at for at in columns if headings and self._holds_posts(at)]:
            # "Station" and "Station name" say the same thing twice.
            columns = [at for at in posts if "name" not in headings[at]] or posts
        levels: Levels = {}
        for line in self._body:
            _, posted = levels.setdefault(self._number(line[key]), (line[key], Counter()))
            units = self._count(line[counts[0]]) if counts else 1
            posted.update(
                units * [p for at in columns if at not in counts for p in self._posts(line[at])]
            )
        levels = {level: entry for level, entry in levels.items() if level or entry[1]}
        if all(posted.total() == 1 for _, posted in levels.values()):
            so_far: Counter[str] = Counter()
            for level in sorted(levels):
                so_far = so_far + levels[level][1]
                levels[level] = levels[level][0], so_far
        return self._finished(levels, [station.id for station in self._scenario.stations])

    def _holds_posts(self, column: int) -> bool:
        cell = self._header[column]
        if not cell.text:  # one heading may span all the posts
            return column > 1 and self._holds_posts(column - 1)
        numbered = re.search(r"\d", cell.text) or _says_level(cell)
        return bool(numbered) or is_named_for(cell.text, "stations") or cell.text.casefold() == "id"

    def _nested(self, cells: list[Cell]) -> ComplianceTable:
        posts = [self._station(cell) for cell in cells]
        levels = {k: (cell, Counter(posts[:k])) for k, cell in enumerate(cells[:501], 1)}
        return self._finished(levels, [station.id for station in self._scenario.stations])

    def _finished(self, levels: Levels, stations: list[str]) -> ComplianceTable:
        for level, (cell, posted) in levels.items():
            if posted.total() != level:
                posts = say("{count:units}", count=posted.total())
                raise self._error(cell, f"level {level} posts {posts}. Make it add up to {level}.")
        size = max(levels, default=0)
        if not 1 <= size <= 500:
            raise InputError(f"{self._label} must have from 1 to 500 levels. {say(FORMS)}")
        if absent := [str(level) for level in range(1, size) if level not in levels]:
            raise InputError(
                f"{self._label} lacks level {listed(absent)}. Give every level from 1 to {size}."
            )
        return ComplianceTable.from_levels([levels[k + 1][1] for k in range(size)], stations)


def texts_of(line: Line) -> list[str]:
    return [cell.text for cell in line if cell.text]
