"""Cells that hold a yes or no, a kind of crew, or a position."""

import re

from ems_core.files.tables.cells import clean, words_of

_YES = "yes y true t 1 x ja j waar wahr oui vrai si ✓ ✔"
_NO = "no n false f 0 nee nein onwaar falsch non faux"
_FLAGS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)
_VOLUNTEER = re.compile(r"v$|vol|retained|rds|(paid)?oncall|parttime|vrijwillig|freiwillig|ff$")
_PROFESSIONAL = re.compile(
    r"p$|pro$|(is)?prof|career|fulltime|wholetime|paid$|staffed|daycrew|beroeps|beruf|bf$"
)
_DEGREE = r"[-+]?\d{1,3}\.\d+"
PAIR = re.compile(rf"[(\[]? ?({_DEGREE}) ?[,; ] ?({_DEGREE}) ?[)\]]?$")
AFTER_ADDRESS = re.compile(rf"[^()]*\( ?({_DEGREE}) ?, ?({_DEGREE}) ?\)$")
GEOMETRY = re.compile(
    rf"(?i)(SRID=\d+; ?)?(MULTI)?(POINT|POLYGON) ?Z?M? ?\(|{PAIR.pattern}|{AFTER_ADDRESS.pattern}"
)
_ANGLE = re.compile(
    r"(?i)([NSEW])? ?(-)?(\d+(?:[.,]\d+)?) ?[°º]? ?"
    r"(?:(?<=[°º ])(\d+(?:[.,]\d+)?) ?['′’] ?(?:(\d+(?:[.,]\d+)?) ?(?:\"|″|”|''))?)? ?([NSEW])?"  # noqa: RUF001
)


def flag(cell: str) -> bool | None:
    return _FLAGS.get(re.sub(r"[.,]0+$", "", clean(cell).casefold()))


def crew_is_volunteer(cell: str, heading: str) -> bool | None:
    """From a word for the crew, or from a yes or no under a heading that is such a word."""
    answer = flag(cell)
    if answer is None:
        return _crew(cell)
    asked = next((c for c in map(_crew, [heading, *words_of(heading)]) if c is not None), None)
    return None if asked is None else answer == asked


def _crew(text: str) -> bool | None:
    word = "".join(words_of(text))
    return True if _VOLUNTEER.match(word) else False if _PROFESSIONAL.match(word) else None


def plain_degrees(cell: str) -> str:
    """An angle such as 52°05'26"N or 113.5 W as a plain number. Other text is left as it is."""
    found = _ANGLE.fullmatch(clean(cell)) if re.search(r"(?i)[°ºNSEW]", cell) else None
    if not found:
        return cell
    parts = [float((part or "0").replace(",", ".")) for part in found.group(3, 4, 5)]
    negative = found[2] or (found[1] or found[6] or "").upper() in ("S", "W")
    return f"{'-' if negative else ''}{parts[0] + parts[1] / 60 + parts[2] / 3600:.9f}"
