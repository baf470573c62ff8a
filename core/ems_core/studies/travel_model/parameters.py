"""The settings of `travel-model`."""

from ems_core.history.rides.choices import RideChoices
from ems_core.studies.shared.records import RecordParameters


class TravelModelParameters(RideChoices, RecordParameters):
    pass
