"""Policies written in plain Python, and what they get to see."""

from collections import Counter
from collections.abc import Sequence
from copy import copy
from typing import Any

from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.vocabulary import say
from ems_core.scenario import Scenario
from ems_core.scenario.week import WEEK_MINUTES
from ems_core.simulation.calls import priorities_of
from ems_core.simulation.kernels.readiness import can_be_moved, can_respond
from ems_core.simulation.kernels.records import NONE, Record, Roads
from ems_core.simulation.kernels.roads import minutes_to_post, response_minutes
from ems_core.simulation.plan import Plan
from ems_core.simulation.views import AvailableUnit, Call, Candidate


class CustomPolicy:
    """Puts the state into the planner's terms for the plan's own functions, and checks them."""

    def __init__(self, scenario: Scenario, plan: Plan, roads: Roads, units: Sequence[Any]) -> None:
        self._scenario, self._plan, self._units = scenario, plan, units
        # The planner's function may also redirect an engineer who is on the way to a base.
        self._roads = roads._replace(settings=copy(roads.settings))
        self._roads.settings.moves_standing = False
        self.dispatches = plan.choose_unit is not None
        self.relocates = plan.choose_posts is not None

    def choose_unit(self, request: Record, now: float) -> int:
        assert self._plan.choose_unit is not None
        fleet, found = self._scenario.fleet, {}
        for number, unit in enumerate(self._units):
            if can_respond(unit, request, now):
                minutes = request.delay + response_minutes(self._roads, unit, request, now)
                if minutes < float("inf"):
                    own = fleet[number]
                    found[Candidate(own.id, own.type, self._post(unit), minutes)] = number
        if not found:
            return NONE
        zone = self._scenario.zones[request.zone].id
        priority = priorities_of(self._scenario)[request.priority]
        call = Call(request.minute % WEEK_MINUTES, zone, priority, request.target)
        chosen = self._plan.choose_unit(call, sorted(found, key=lambda unit: unit.minutes))
        if chosen is not None and chosen not in found:
            raise InputError(f"The policy chose {chosen!r}. Return one of the candidates, or None.")
        return NONE if chosen is None else found[chosen]

    def give_orders(self, kind: int, now: float) -> None:
        assert self._plan.choose_posts is not None
        stations, by_id, views = self._scenario.station_index, {}, []
        for own, unit in zip(self._scenario.fleet, self._units, strict=True):
            if unit.type == kind and can_be_moved(self._roads, unit, now):
                drives = {
                    n: minutes_to_post(self._roads, unit, j, now) for n, j in stations.items()
                }
                views.append(AvailableUnit(own.id, own.type, own.station, self._post(unit), drives))
                by_id[own.id] = unit
        orders = self._plan.choose_posts(now % WEEK_MINUTES, views) if views else {}
        for name, station in orders.items():
            if name not in by_id:
                raise InputError(
                    say('The policy posted {unit} "{name}", which it was not offered.', name=name)
                )
            if station not in stations:
                hint = did_you_mean(str(station), stations)
                raise InputError(
                    say(
                        'The policy posted {a_unit} at "{name}", which is no {station}.{hint}',
                        name=station,
                        hint=hint,
                    )
                )
            by_id[name].order = stations[station]
        held = Counter(unit.order for unit in self._units)
        for station in orders.values():
            if held[stations[station]] > self._scenario.capacities[stations[station]]:
                raise InputError(
                    say(
                        'The policy posted more {units} at "{name}" than it can hold.', name=station
                    )
                )

    def _post(self, unit: Any) -> str | None:
        return None if unit.post == NONE else self._scenario.stations[unit.post].id
