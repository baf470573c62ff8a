"""Fictional regions, made by a seeded generator. Listing them imports nothing heavy."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.progress import Progress
from ems_core.base.words import listed

if TYPE_CHECKING:
    from ems_core.scenario import Scenario

__all__ = ["EXAMPLES", "Example", "generated_region", "load_example"]


@dataclass(frozen=True)
class Example:
    title: str
    description: str


EXAMPLES = {
    "ambulance-county": Example(
        "Averly County ambulances (fictional)",
        "A coastal county with one city, market towns and villages: 14 stations, 14 ambulances, "
        "3 hospitals and a 12-minute target. All data is generated.",
    ),
    "fire-city": Example(
        "Port Maren fire service (fictional)",
        "A river city and its outskirts: 19 stations, 7 of them volunteer, 22 engines and "
        "targets of 5 to 10 minutes. All data is generated.",
    ),
    "service-network": Example(
        "Carrow field service (fictional)",
        "A maintenance network: 40 machines, 7 bases, 10 engineers, 3 warehouses with spare "
        "parts and a 60-minute target. All data is generated.",
    ),
}


def load_example(name: str, progress: Progress | None = None) -> "Scenario":
    """The bundled example of that name, the same every time."""
    from ems_core.examples.network_recipe import NAME, NetworkRecipe, PartsRecipe

    if (recipe := NetworkRecipe.read(name)) is not None:
        from ems_core.examples.networks import placed_network

        return placed_network(recipe, progress or Progress())
    if (parts := PartsRecipe.read(name)) is not None:
        from ems_core.examples.parts import random_parts_network

        return random_parts_network(**parts.model_dump())
    key = name.strip().casefold()
    if key not in EXAMPLES:
        known = [*EXAMPLES, NAME, PartsRecipe.example]
        raise InputError(
            f'There is no example "{name}".{did_you_mean(name, known)} '
            f"The examples are {listed(known)}."
        )
    from ems_core.examples import service_network, services

    make = {
        "ambulance-county": services.ambulance_county,
        "fire-city": services.fire_city,
        "service-network": service_network.service_network,
    }[key]
    example = EXAMPLES[key]
    labels = {"name": example.title, "description": example.description}
    return make(labels, progress or Progress())


def generated_region(
    stations: int = 200,
    zones: int = 27_000,
    units: int = 150,
    seed: int = 0,
    progress: Progress | None = None,
) -> "Scenario":
    """A fictional ambulance region of any size, with units busy about 40% of the time."""
    from ems_core.examples import services

    return services.any_size(stations, zones, units, seed, progress or Progress())
