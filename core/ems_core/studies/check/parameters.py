"""The settings of `check`, which has only those of every study."""

from ems_core.studies.study import Parameters


class CheckParameters(Parameters):
    pass
