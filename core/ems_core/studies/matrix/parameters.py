"""The settings of `matrix`."""

from typing import Literal

from ems_core.base.fields import field
from ems_core.studies.study import Parameters

Places = Literal["stations", "zones", "hospitals"]
PLACE_WORDS = {"stations": "{Stations}", "zones": "{Zones}", "hospitals": "{Hospitals}"}


class MatrixParameters(Parameters):
    origins: Places = field("stations", "From", choices=PLACE_WORDS)
    destinations: Places = field("zones", "To", choices=PLACE_WORDS)
