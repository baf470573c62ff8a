"""The frozen, validated model of a region."""

from ems_core.scenario.durations import Duration
from ems_core.scenario.matrix import Matrix
from ems_core.scenario.places import Feature, Hospital, Place, Site, Station, Unit, Zone
from ems_core.scenario.recorded import RecordedCalls
from ems_core.scenario.scenario import Scenario, per_scenario
from ems_core.scenario.settings import Settings
from ems_core.scenario.table import ComplianceTable
from ems_core.scenario.tolerance import TOLERANCE_MINUTES

__all__ = [
    "TOLERANCE_MINUTES",
    "ComplianceTable",
    "Duration",
    "Feature",
    "Hospital",
    "Matrix",
    "Place",
    "RecordedCalls",
    "Scenario",
    "Settings",
    "Site",
    "Station",
    "Unit",
    "Zone",
    "per_scenario",
]
