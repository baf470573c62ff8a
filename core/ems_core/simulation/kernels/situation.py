"""All that a learned policy knows when it decides, as plain arrays.

A *place* is a machine or a base, numbered in that order.
"""

from typing import NamedTuple

from ems_core.scenario.learned import BASIS
from ems_core.simulation.kernels.records import Array, Record, fields

OFF, IDLE, BUSY = range(3)  # an engineer; a busy one drives to a machine or repairs it
UP, WAITING, TAKEN = range(3)  # a machine; a taken one has an engineer, there or on the way
FAILURE, REPAIRED, AT_BASE = range(3)  # what calls for a decision
FAR = 1e9  # minutes, where there is no road
TOLERANCE = 1e-9

# The places of the basis functions among the weights. The first six come in three forms, each
# `PER_FORM` places after the one before.
_place = list(BASIS).index
PER_FORM = _place("unreachable_1") - _place("unreachable")
UNREACHABLE, UNASSIGNED, MISSED = map(_place, ("unreachable", "unassigned", "missed"))
UNCOVERED, COVERED, RESPONSE = map(_place, ("uncovered", "covered", "response"))
DRIVING, MOVING, AWAY, DELAY = map(_place, ("driving", "moving", "away", "delay"))
WAITED, AT_RISK, REMOTE = map(_place, ("waited", "at_risk", "remote"))
EXPOSED, SETTLED, CONSTANT = map(_place, ("exposed", "settled", "constant"))

# `left` is the minutes of driving to `place`, on a trip that began at `origin`.
ENGINEER = fields("left", "status place origin home type", "stays")
# `target` and `types` are those of its failure, which is `request` while it waits.
MACHINE = fields("waited target", "state types request")
# `engineer` goes to `machine`, and `mover` to `base`. Either pair may be NONE.
OPTION = fields("value", "engineer machine mover base")
# `scale` is the mean target, `repair` the cautious repair time, and `discount` a rate a minute.
# `forms` is 1 to 3: how many states the first six functions look at. No `samples`: no look-ahead.
TERMS = fields(
    "scale repair repair_rate failure_rate delay_cost discount longest_wait",
    "driving_units forms samples",
)


class Network(NamedTuple):
    terms: Record
    weights: Array
    to_machine: Array  # places x machines
    to_base: Array  # places x bases
    near: Array  # by place: the minutes within which bases may take a move to fill in for it
    turnout: Array  # by place
    targets: Array  # by machine
    rates: Array  # by machine: failure rates, scaled to a mean of 1
    answered: Array  # by engineers in reach: the chance that one of them is idle
    room: Array  # by base
    draws: Array  # pairs of uniform numbers for the look-ahead


class Situation(NamedTuple):
    engineers: Array
    machines: Array


class Learner(NamedTuple):
    network: Network
    now: Situation
    next: Situation  # working space for the look-ahead; without one, the state of the `survey`
    reach: Array  # 4 x 5 x machines: see `basis`
    slack: Array  # 2 x machines
    rates: Array  # those of the network, and 0 for a machine that is down
    down: Array  # the machines that are, and then NONE
    known: Array  # by sheet: how far ahead its `reach` was worked out; negative if it was not
    values: Array  # by basis function
    options: Array  # those weighed in the latest decision
