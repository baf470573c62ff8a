"""Why a ride is not used. These phrases are keys in JSON, so they are alike for every service."""

from ems_core.base.vocabulary import say

# In a GPS log
FILTERED = "left out by the filter"
TEST = "test of the lights, or test ride"
RETURN = "return to a station"
UNLIT = "driven without lights"
JUMP = "position jumps"
GAP = "gap in the log"
RECALL = "recalled on the way"
LATE_LIGHTS = "alerted while driving"
ELSEWHERE = "not from a station"
OTHER_DAY = "outside the chosen days"

# In call records
NO_ARRIVAL = "never arrived"
NO_START = "no time of leaving"
NO_STATION = "no known station"
NO_PLACE = "no place"
UNRESTED = "just off another call, so maybe not at its station"

# In either
SHORT = "too short to time"
FAST = "impossibly fast"
SLOW = "implausibly slow"

_TEMPLATES = {
    RETURN: "return to {a_station}",
    ELSEWHERE: "not from {a_station}",
    NO_STATION: "no known {station}",
    UNRESTED: "just off another {call|job}, so maybe not at {its station|base}",
}


def reason_words(reason: str) -> str:
    """The reason in the service's words."""
    return say(_TEMPLATES[reason]) if reason in _TEMPLATES else reason
