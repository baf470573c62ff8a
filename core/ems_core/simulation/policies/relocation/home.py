"""Units return to their home stations. The engines do this unless told otherwise."""

from ems_core.simulation.policies.declaration import Relocation

RETURN_TO_BASE = Relocation(
    name="return-to-base", aliases=("rp1",), label="At their home {station} (RP1)", brief=""
)
