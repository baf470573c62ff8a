"""The settings of `equity`."""

from typing import Annotated, Literal

from pydantic import Field

from ems_core.base.fields import Model, field
from ems_core.studies.shared.operating import SimulationParameters
from ems_core.studies.shared.siting.parameters import GOALS, Limits


class _Trade(Model):
    inequality: Literal["gini", "variance", "worst-zone"] = field(
        "gini",
        "Measure of equity",
        "How the zones' mean response times are compared.",
        choices={
            "gini": "Inequality (Gini)",
            "variance": "Spread between zones (variance)",
            "worst-zone": "The slowest zone",
        },
    )
    efficiency: Literal["mean-time", "late"] = field(
        "mean-time",
        "Weighed against",
        "What a fairer plan may cost.",
        choices={goal: GOALS[goal] for goal in ("mean-time", "late")},
    )
    curve: bool = field(
        True,
        "Search for fairer plans",
        "Draws the curve of efficiency against equity.",
        advanced=True,
    )
    plan: dict[str, Annotated[int, Field(ge=0)]] | None = field(
        None, "Plan", "Units by station id; the other stations are empty.", blank="today's"
    )


class EquityParameters(SimulationParameters, Limits, _Trade):
    pass
