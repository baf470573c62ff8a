"""What the rows of a scenario's tables are called: templates, by table."""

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


def counted_rows(count: int, table: str) -> str:
    """ "1 zone", or "1,200 machines" in a service network."""
    return counted(count, say(SINGULAR[table]), say(PLURAL[table]))
