"""The settings of each study. Forms and flags are made from these, so they import lightly."""

from typing import Literal

from ems_core.fields import field
from ems_core.scenario import ComplianceTable
from ems_core.studies.study import Parameters


class OperatingParameters(Parameters):
    """How a table is worked, and how it is simulated."""

    compliance: Literal["full", "freed-only"] = field(
        "full",
        "Who moves",
        "Moving any available unit keeps the best coverage; posting only the unit that has just "
        "come free spares the crews.",
        choices={"full": "Any available unit", "freed-only": "Only a unit coming free"},
    )
    longest_move: float | None = field(
        None,
        "Longest move-up",
        "No available unit is sent to a post further away than this, without sirens.",
        unit="min",
        advanced=True,
        blank="no limit",
        gt=0,
    )
    move_volunteers: bool = field(
        False,
        "Move volunteer units too",
        "Otherwise they stay at home and are not counted in the table's levels.",
        advanced=True,
    )
    calls: int = field(
        200_000,
        "Calls to simulate",
        "More calls give narrower intervals.",
        advanced=True,
        ge=100,
        le=2_000_000_000,
    )
    workers: int | None = field(
        None,
        "Processor cores",
        "The answer is the same with any number.",
        advanced=True,
        blank="all",
        ge=1,
        le=1024,
    )


class TableParameters(OperatingParameters):
    method: Literal["recommended", "mcrp", "mexcrp", "mexprep"] = field(
        "recommended",
        "Method",
        "The recommended method solves several models and keeps the table that simulates best.",
        choices={
            "recommended": "Recommended",
            "mcrp": "Cover the most calls (MCRP)",
            "mexcrp": "Cover with back-up (MEXCRP)",
            "mexprep": "Least expected penalty (MEXPREP)",
        },
    )
    max_changes: int = field(
        0,
        "Changes between levels",
        "How many posts may be swapped from one level to the next. 0 gives one priority list.",
        ge=0,
        le=500,
    )
    pinned: tuple[str, ...] = field(
        (), "Always staff", "These posts are filled first, in this order.", kind="stations"
    )
    barred: tuple[str, ...] = field(
        (), "Never post at", "The table sends no unit to these.", kind="stations"
    )
    busy_fraction: float | None = field(
        None,
        "Assumed busy fraction",
        "The chance that a unit is busy. By default it comes from the scenario's own queue.",
        unit="share",
        advanced=True,
        blank="from the scenario",
        ge=0,
        lt=1,
    )
    penalty: Literal["mean-time", "late", "compromise", "logistic"] = field(
        "mean-time",
        "Penalty (MEXPREP)",
        "What the least-expected-penalty method makes small.",
        advanced=True,
        choices={
            "mean-time": "Mean response time",
            "late": "Share late",
            "compromise": "Smooth lateness (Usanov)",
            "logistic": "Smooth lateness (Rahou)",
        },
    )
    penalty_shape: tuple[float, ...] = field(
        (0.3, 0.3, 3.0, 3.0),
        "Shape of Usanov's penalty",
        "a, b, alpha, beta: it rises to a at the target and goes on from 1 - b.",
        advanced=True,
        min_length=4,
        max_length=4,
    )


class SimulateParameters(OperatingParameters):
    table: ComplianceTable | None = field(
        None,
        "Compliance table",
        "The table to score. Without one, units return to their home stations.",
        kind="table",
        blank="none: return to base",
    )
