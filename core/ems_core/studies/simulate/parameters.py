"""The settings of `simulate`."""

from ems_core.studies.shared.operating import CallsParameters, PolicyParameters


class SimulateParameters(CallsParameters, PolicyParameters):
    pass
