"""The settings of `calibrate`."""

from ems_core.studies.shared.records import FitParameters


class CalibrateParameters(FitParameters):
    pass
