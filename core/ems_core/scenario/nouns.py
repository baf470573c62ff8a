"""What a scenario's tables and their rows are called: templates, by table."""

from ems_core.base.vocabulary import say
from ems_core.base.words import counted

SINGULAR = {
    "stations": "{station}",
    "zones": "{zone}",
    "hospitals": "{hospital}",
    "fleet": "{unit}",
}
PLURAL = {
    "stations": "{stations}",
    "zones": "{zones}",
    "hospitals": "{hospitals}",
    "fleet": "{units}",
}
WITH_ARTICLE = {
    "stations": "{a_station}",
    "zones": "{a_zone}",
    "hospitals": "{a_hospital}",
    "fleet": "{a_unit}",
}
TITLE = {
    "stations": "{Stations}",
    "zones": "{Zones}",
    "hospitals": "{Hospitals}",
    "fleet": "{Fleet|Engineers}",
}


def counted_rows(count: int, table: str) -> str:
    """ "1 zone", or "1,200 machines" in a service network."""
    return counted(count, say(SINGULAR[table]), say(PLURAL[table]))
