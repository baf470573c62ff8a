"""How likely an incident is to be major."""

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.queueing.incidents import profile_of
from ems_core.scenario import Scenario
from ems_core.scenario.operation import call_type_shares, need_masks


def major_chances(scenario: Scenario, major_units: int) -> Floats:
    """Areas x call types x extra units: the chance that an incident is such, if that is major."""
    extra = profile_of(scenario).extra_units
    needs = np.array([len(masks) for masks in need_masks(scenario)])
    major = needs[:, None] + np.arange(extra.shape[1]) >= major_units
    chances: Floats = extra[:, None, :] * (call_type_shares(scenario)[:, None] * major)
    return chances


def major_share(scenario: Scenario, major_units: int) -> float:
    """Of all the region's incidents."""
    chances = major_chances(scenario, major_units).sum(axis=(1, 2))
    return float(profile_of(scenario).area_shares(scenario) @ chances)
