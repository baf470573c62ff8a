"""What a comparison calls its measures, in the window and in exported files."""

from ems_core.base.vocabulary import say
from ems_core.results.parts import Column
from ems_core.results.tabulate import column
from ems_core.studies.shared.comparison.verdict import MEASURES
from ems_core.studies.shared.evidence import OF_MACHINES

_HEADINGS = {
    "compromise_penalty": "{Usanov's penalty|}",
    "logistic_penalty": "{Rahou's penalty|}",
}


def measure_column(key: str) -> Column:
    """The label, export heading and format of the measure with this JSON key."""
    label, form = (MEASURES | OF_MACHINES)[key]
    return column(key, say(label), form, heading=say(_HEADINGS.get(key, "")))
