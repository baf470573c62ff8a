"""Random service networks.

D. Usanov, Emergency Response Networks (2020), section 4.6.1. A unit of time there is a minute
here, and a minute's drive is a kilometre.
"""

import numpy as np

from ems_core.base.arrays import Flags, Floats
from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.examples.network_recipe import NetworkRecipe
from ems_core.scenario import Scenario, Settings, Station, Unit, Zone

_BATCH = 4096
_PLACING_SECONDS = 30.0


def random_network(
    machines: int = 40,
    bases: int = 7,
    engineers: int = 10,
    *,
    density: float = 2.0,
    target_minutes: float = 20.0,
    failure_rate: float = 0.01,
    repair_rate: float = 0.1,
    seed: int = 0,
) -> Scenario:
    """K machines, R bases and M engineers, with d, t*, and lambda and mu for each minute.

    The thesis does not give the square's size. Here `density` is the number of bases in a square
    whose side is the target. The engineers are dealt over the bases in turn.
    """
    if min(machines, bases, engineers) < 1:
        raise InputError("A network needs at least one machine, one base and one engineer.")
    random = np.random.default_rng(seed)
    side = target_minutes * np.sqrt(bases / density)
    stations = random.uniform(0, side, (bases, 2))
    zones = _covered_points(stations, machines, target_minutes, random)
    settings = {
        **thesis_settings(f"Random network {seed}", target_minutes, driving_units="finish-trip"),
        "demand": {"calls_per_hour": 60 * failure_rate * machines},
        "work": {"on_scene": {"mean": 1 / repair_rate}},
    }
    return Scenario(
        stations=tuple(
            Station(id=f"B{n}", x=x, y=y) for n, (x, y) in enumerate((1000 * stations).tolist(), 1)
        ),
        zones=tuple(
            Zone(id=f"M{n}", x=x, y=y) for n, (x, y) in enumerate((1000 * zones).tolist(), 1)
        ),
        fleet=tuple(Unit(id=f"E{n + 1}", station=f"B{n % bases + 1}") for n in range(engineers)),
        settings=Settings.parse(settings),
    )


def thesis_settings(name: str, target_minutes: float, **travel: str) -> dict[str, object]:
    """What the random networks share: they are fictional, and a minute's drive is a kilometre."""
    return {
        "name": f"{name} (fictional)",
        "description": "All data is generated.",
        "fictional": True,
        "service": "maintenance",
        "response": {"target_minutes": target_minutes},
        "travel": {"speed_kmh": 60, "detour": 1, "no_siren_speed": 1, **travel},
    }


def placed_network(recipe: NetworkRecipe, progress: Progress) -> Scenario:
    """With the engineers at the bases that give most expected covered demand (4.29)."""
    from ems_core.location.rehoming import rehomed
    from ems_core.maintenance.allocation import best_counts
    from ems_core.queueing.repair import guessed_busy_minutes

    progress.report(0, "Placing the engineers")
    network = random_network(**recipe.model_dump())
    deadline = Deadline(_PLACING_SECONDS, progress)
    counts, _ = best_counts(network, guessed_busy_minutes(network), deadline)
    progress.check()
    return rehomed(network, counts)


def _covered_points(bases: Floats, count: int, reach: float, random: np.random.Generator) -> Floats:
    """Uniform over all that the bases reach; a base left without a point is given one."""
    low, high = bases.min(axis=0) - reach, bases.max(axis=0) + reach
    points = np.empty((0, 2))
    while len(points) < count:
        drawn = random.uniform(low, high, (_BATCH, 2))
        points = np.r_[points, drawn[_reaches(bases, drawn, reach).any(axis=0)]][:count]
    for base in range(len(bases)):
        covers = _reaches(bases, points, reach)
        spare = ~covers[covers.sum(axis=1) == 1].any(axis=0)
        if not covers[base].any() and spare.any():
            turn, far = 2 * np.pi * random.random(), reach * np.sqrt(random.random())
            points[spare.argmax()] = bases[base] + far * np.array([np.cos(turn), np.sin(turn)])
    return points


def _reaches(bases: Floats, points: Floats, reach: float) -> Flags:
    near: Flags = np.linalg.norm(bases[:, None] - points, axis=2) <= reach
    return near
