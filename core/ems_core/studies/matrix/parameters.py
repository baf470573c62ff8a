"""The settings of `matrix`."""

from typing import Literal

from ems_core.base.fields import field
from ems_core.studies.study import Parameters

Places = Literal["stations", "zones", "hospitals"]
_WORDS = {"stations": "{Stations}", "zones": "{Zones}", "hospitals": "{Hospitals}"}


class MatrixParameters(Parameters):
    origins: Places = field("stations", "From", choices=_WORDS)
    destinations: Places = field("zones", "To", choices=_WORDS)
