"""The closest unit that can respond is sent. The engines do this unless told otherwise."""

from ems_core.simulation.policies.declaration import Dispatch

CLOSEST = Dispatch(name="closest", aliases=("dp1",), label="The closest (DP1)", brief="")
