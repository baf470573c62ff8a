"""What is measured, and on which calls: the keys and names that the result's parts share."""

from collections.abc import Sequence
from typing import NamedTuple

from ems_core.base.words import Format
from ems_core.simulation.major.sums import (
    ALL,
    COMPROMISE,
    DECISIVE,
    DURING,
    LATE,
    LOGISTIC,
    MINUTES,
    THRESHOLDS,
    Sums,
)
from ems_core.studies.shared.evidence import numbers
from ems_core.studies.shared.major.strategies import LATE_HEADING, LATE_LABEL


class Subset(NamedTuple):
    place: int  # in `Sums`
    key: str
    title: str
    heading: str = ""


class Measure(NamedTuple):
    column: int  # in `Sums`
    key: str
    label: str
    format: Format
    heading: str = ""


class Point(NamedTuple):
    """One value of W, measured on the calls during a major incident."""

    strategy: str
    willingness: float
    moves_per_major_incident: float | None
    mean_response_minutes: float | None
    late_share: float | None


SUBSETS = (
    Subset(DURING, "during_major", "Calls during a major incident"),
    Subset(DECISIVE, "decisive", "Calls where move-ups matter (decisive calls)", "Decisive calls"),
    Subset(ALL, "all", "All calls"),
)
MEAN_RESPONSE = Measure(MINUTES, "mean_response_minutes", "Mean response", "minutes")
LATE_SHARE = Measure(LATE, "late_share", LATE_LABEL, "share", LATE_HEADING)
MOVES_LABEL, MOVES_HEADING = "Move-ups per major incident", "Move-ups a major incident"


def measures_of(thresholds: Sequence[float]) -> list[Measure]:
    return [
        MEAN_RESPONSE,
        LATE_SHARE,
        *(
            Measure(column, f"later_than_{mark:g}_share", f"Later than {mark:g} min", "share")
            for column, mark in enumerate(thresholds, THRESHOLDS)
        ),
        Measure(COMPROMISE, "compromise_penalty", "Smooth lateness (Usanov)", "share"),
        Measure(LOGISTIC, "logistic_penalty", "Smooth lateness (Rahou)", "share"),
    ]


def point_of(sums: Sums, plan: int, method: str, willingness: float) -> Point:
    values = [sums.estimate(DURING, plan, column).value for column in (MINUTES, LATE)]
    return Point(method, willingness, *numbers([sums.moves_per_incident(plan).value, *values]))


def heading_with(named: Measure | Subset, qualifier: str) -> str:
    """The export heading of a part whose title is the name and then `qualifier`."""
    return named.heading + qualifier if named.heading else ""
