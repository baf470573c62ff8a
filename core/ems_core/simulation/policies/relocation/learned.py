"""A learned policy also decides who is sent, so it has engines of its own: `engines.learned`."""

from ems_core.simulation.policies.declaration import Relocation
from ems_core.simulation.policies.relocation.home import RETURN_TO_BASE

LEARNED = Relocation(
    name="learned",
    label="By a learned policy (engineers)",
    brief="learned policy",
    settings=("policy",),
    runs_as=RETURN_TO_BASE.name,
)
