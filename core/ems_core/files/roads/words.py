"""What the words in a road file mean: classes, directions and speeds."""

import re
import unicodedata
from functools import lru_cache

from ems_core.scenario.roads import CLASSES

KM_PER_MILE = 1.609344
NOT_DRIVEN = -1
# The first that matches wins. The S codes are those of the US Census Bureau's TIGER files.
_CLASS_WORDS = {
    "": "footway|footpath|path|pathway|cycleway|bridleway|steps|pedestrian|walkway|sidewalk|trail"
    r"|track( grade\d)?|railway|ferry|proposed|construction|s17[12]0|s18[23]0",
    "motorway": "motorway|freeway|interstate|autobahn|autoroute|(auto)?snelweg|s1100|s1630",
    "tertiary": "tertiary|collector|b road",
    "secondary": "secondary|minor arterial|arterial minor",
    "primary": "primary|arterial|a road|major|main|s1200",
    "trunk": "trunk|expressway|highway",
    "service": "service|alley|alleyway|lane|laneway|driveway|private|parking|s1640|s17[348]0",
    "local": "local|residential|unclassified|street|minor|s1400",
}
_DIRECTIONS = {
    0: "|no|n|0|false|b|both|bidirectional|twoway|2way|2|none|null|bothdirections|alternating"
    "|reversible|nein|nee",
    1: "yes|y|1|true|ft|f|forward|fromto|oneway|1way|with|positive|ja",
    -1: "-1|tf|t|reverse|backward|tofrom|against|negative",
}


def _plain(text: str) -> str:
    """In lower case, and with full-width letters and digits as the usual ones."""
    return unicodedata.normalize("NFKC", text).casefold()


@lru_cache(maxsize=4096)
def class_of(text: str) -> int | None:
    """A place in `CLASSES`, `NOT_DRIVEN`, or None for a word that is not known."""
    words = " ".join(re.findall(r"[^\W_]+", _plain(text)))
    for name, pattern in _CLASS_WORDS.items():
        if re.search(rf"\b({pattern})s?\b", words):
            return CLASSES.index(name) if name else NOT_DRIVEN
    return None


@lru_cache(maxsize=4096)
def direction_of(text: str) -> int | None:
    """1 as the line is drawn, -1 against that, 0 both ways, None if it cannot be told."""
    word = re.sub(r"[\s_]|(?<=\w)-", "", _plain(text))
    return next((way for way, words in _DIRECTIONS.items() if word in words.split("|")), None)


@lru_cache(maxsize=4096)
def kmh_of(text: str, miles: bool = False) -> float:
    """NaN for no speed, as in "none", "signals" or 0."""
    found = re.fullmatch(r"\s*(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)\s*(mph|km/?h|kph)?\s*", _plain(text))
    if not found:
        return float("nan")
    in_miles = found[2] == "mph" if found[2] else miles
    kmh = float(found[1].replace(",", ".")) * (KM_PER_MILE if in_miles else 1)
    return kmh if 1 <= kmh <= 300 else float("nan")
