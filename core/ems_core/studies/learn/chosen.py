"""The plan that a result of `learn` is about. Light, as the list of studies imports it."""

from collections.abc import Mapping
from typing import Any

from ems_core.studies.study import ChosenPlan


def learned_plan_in(data: Mapping[str, Any]) -> ChosenPlan:
    return ChosenPlan({"relocation": "learned", "policy": data["policy"]})
