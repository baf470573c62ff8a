"""A learned policy for engineers, as it is stored."""

from pydantic import Field, field_validator

from ems_core.base.errors import did_you_mean
from ems_core.base.fields import Model

_PAPER = {
    "unreachable": "Machines whose engineer will come too late",
    "unassigned": "Machines waiting for an engineer",
    "missed": "Waiting machines that are late already",
    "uncovered": "Working machines that nobody reaches in time",
    "covered": "Expected covered demand",
    "response": "Mean response to working machines",
}
_FORMS = {"": "", "_1": ", after the next arrival", "_2": ", after two arrivals"}
_OWN = {
    "driving": "Driving still to do to machines",
    "moving": "Driving still to do to bases",
    "away": "Idle engineers away from their home base",
    "delay": "Waiting beyond the target that is now certain",
    "waited": "Time waited by machines without an engineer",
    "at_risk": "Waiting machines likely to become late",
    "remote": "Response time to waiting machines",
    "exposed": "Chance that the next failure is reached late",
    "settled": "Expected covered demand once idle engineers arrive",
}
# What each basis function measures, in the kernels' order.
BASIS = {
    **{name + end: words + when for end, when in _FORMS.items() for name, words in _PAPER.items()},
    **_OWN,
    "constant": "Constant",
}
PAPER, OWN = tuple(_PAPER), tuple(_OWN)


class LearnedPolicy(Model):
    weights: dict[str, float]  # by basis function; the others are 0
    lateness_minutes: float = Field(gt=0)  # the delay that costs as much as being late: 1 / epsilon
    longest_wait: float = Field(gt=0)  # minutes after which a machine goes before all others
    busy_minutes: float = Field(ge=0)  # for expected covered demand
    samples: int = Field(0, ge=0, le=1000)  # of the look-ahead; 0 is none
    seed: int = Field(1, ge=0)  # of those samples

    @field_validator("weights")
    @classmethod
    def _known(cls, weights: dict[str, float]) -> dict[str, float]:
        for name in weights.keys() - BASIS.keys():
            raise ValueError(f'"{name}" is no basis function.{did_you_mean(name, BASIS)}')
        return weights
