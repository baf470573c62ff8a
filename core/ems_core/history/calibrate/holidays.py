"""The days that a planner wants left out."""

import re
from datetime import date, timedelta
from pathlib import Path

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.files.opening import opening
from ems_core.files.tables.formats import grids_of
from ems_core.files.tables.spec import FileSpec

_ISO = r"\d{4}[-/.]\d\d?[-/.]\d\d?"
_DAYS = re.compile(rf"({_ISO})(?:\.\.({_ISO}))?")
_OTHER_DATE = re.compile(r"\d\d?[-/. ](\d\d?|[^\W\d]{3,})[-/. ]\d{2,4}")
_REMEDY = "Write it year first, as in 2025-12-25 or 2025-12-24..2025-12-26."
_MOST_DAYS = 3660


def holidays_in(text: str, years: range) -> set[date]:
    days: set[date] = set()
    for word in filter(None, re.split(r"[,;\s]+", _joined(text))):
        if re.fullmatch(r"\d\d-\d\d", word):
            day = _date(f"2000-{word}", "Holidays (month first)")
            leap = (day.month, day.day) == (2, 29)
            days |= {day.replace(year=year) for year in years if not (leap and year % 4)}
        elif found := _DAYS.fullmatch(word):
            days |= _span(found, "Holidays")
        else:
            raise InputError(f'Holidays: "{word}" is not a date. {_REMEDY}')
    return days


def holidays_of_file(path: Path, years: range) -> set[date]:
    """Every date in it; names and headings are passed over."""
    days: set[date] = set()
    if path.suffix.casefold() == ".ics":
        with opening(path):
            days = _calendar(path.read_text("utf-8", "replace"), path.name, years)
    else:
        for grid in grids_of(FileSpec(path, "calls"), Progress()):
            for number, row in enumerate((row for rows, _ in grid.blocks() for row in rows), 1):
                where, text = f"{path.name}, row {number}", _joined(" | ".join(row))
                if other := _OTHER_DATE.search(_DAYS.sub("", text)):
                    raise InputError(f'{where}: "{other[0]}" is not read as a date. {_REMEDY}')
                days = days.union(*(_span(found, where) for found in _DAYS.finditer(text)))
    if not days:
        raise InputError(f"{path.name} holds no date. {_REMEDY}")
    return days


def _calendar(text: str, where: str, years: range) -> set[date]:
    days: set[date] = set()
    for event in text.split("BEGIN:VEVENT")[1:]:
        found = re.findall(r"^DT(START|END)[^:\n]*:(\d{4})(\d\d)(\d\d)", event, re.MULTILINE)
        ends = {name: _date("-".join(parts), where) for name, *parts in found}
        if "START" not in ends:
            continue
        starts = {ends["START"]}
        if rule := re.search(r"^RRULE:(\S+)", event, re.MULTILINE):
            if rule[1] not in ("FREQ=YEARLY", "FREQ=YEARLY;INTERVAL=1"):
                raise InputError(f'{where} repeats a day by "{rule[1]}". List its dates instead.')
            starts = holidays_in(f"{ends['START']:%m-%d}", years)
        length = (ends.get("END", ends["START"]) - ends["START"]).days  # the end is not included
        days |= {day + timedelta(n) for day in starts for n in range(min(length, _MOST_DAYS) or 1)}
    return days


def _joined(text: str) -> str:
    return re.sub(r"(?<=\d)(?:\s*(?:\.\.|–)\s*|\s+(?:to|-)\s+)(?=\d{4})", "..", text)


def _span(found: re.Match[str], where: str) -> set[date]:
    first, last = _date(found[1], where), _date(found[2] or found[1], where)
    if not 0 <= (last - first).days <= _MOST_DAYS:
        raise InputError(f'{where}: "{found[0]}" runs backwards, or for over ten years. Check it.')
    return {first + timedelta(step) for step in range((last - first).days + 1)}


def _date(text: str, where: str) -> date:
    try:
        year, month, day = map(int, re.split(r"\D", text))
        return date(year, month, day)
    except ValueError:
        raise InputError(f'{where}: "{text}" is not a day of the calendar. {_REMEDY}') from None
