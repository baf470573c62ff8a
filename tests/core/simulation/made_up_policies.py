"""Two policies that the product lacks. Run as a program, this registers and simulates them."""

import json

import numpy as np

from ems_core.simulation.kernels.marks import kernel
from ems_core.simulation.kernels.readiness import can_be_moved, can_respond, needs_post
from ems_core.simulation.kernels.records import Own
from ems_core.simulation.policies import registry
from ems_core.simulation.policies.declaration import Dispatch, Relocation


@kernel
def largest(values):
    best = 0
    for at in range(len(values)):
        best = at if values[at] > values[best] else best
    return best


def go_east(roads, policy, state, kind, now):
    for unit in state.units:
        if needs_post(unit, kind) and can_be_moved(roads, unit, now):
            unit.order = largest(policy.for_relocation.vector)


def last_listed(roads, policy, state, request, now):
    chosen = 0
    for number in range(len(state.units)):
        chosen = number if can_respond(state.units[number], request, now) else chosen
    return chosen


EAST = Relocation(
    name="east",
    aliases=("rp9",),
    label="At the eastern {station}",
    brief="{units} to the east",
    only_for="emergency",
    settings=("move_volunteers",),
    prepare=lambda scenario, _: Own(vector=np.array([one.x for one in scenario.stations])),
    relocate=go_east,
)
LAST = Dispatch(name="last", label="The last {unit}", brief="send the last", choose=last_listed)


def main():
    registry.RELOCATIONS[EAST.name], registry.DISPATCHES[LAST.name] = EAST, LAST
    # The forms are made when they are first imported.
    from ems_core import run_study
    from ems_core.base.errors import InputError
    from ems_core.base.fields import describe
    from ems_core.simulation.kernels.engine import advance
    from ems_core.studies.shared.comparison.plans import ComparedPlan
    from tests.core.maintenance.learned import small_network
    from tests.regions import small_region

    seen = {}
    for engine in ("compiled", "simpy"):
        settings = {"relocation": "RP9", "dispatch": "last", "engine": engine, "calls": 1000}
        seen[engine] = run_study("simulate", small_region(), **settings).data
    try:
        run_study("simulate", small_network(), relocation="east")
    except InputError as error:
        seen["refusal"] = str(error)
    form = {item.name: item for item in describe(ComparedPlan)}
    seen["label"] = form["relocation"].choices["east"]
    seen["used"] = [
        n for n, item in form.items() if item.when and item.is_used({"relocation": "east"})
    ]
    seen["compared"] = ComparedPlan(relocation="east", dispatch="last").label
    seen["engines"] = len(advance.signatures)
    print(json.dumps(seen))


if __name__ == "__main__":
    main()
