"""What a random service network is made from, and how that is written after `example:`."""

import re
from typing import ClassVar, Self

from ems_core.base.errors import InputError
from ems_core.base.fields import Model, field

NAME = "random-network"
_BETWEEN = re.compile(r"[:,?&]")


class _Recipe(Model):
    example: ClassVar[str]

    @classmethod
    def read(cls, name: str) -> Self | None:
        """From "random-network:machines=20:seed=3". None for any other example's name."""
        first, *pairs = (part.strip() for part in _BETWEEN.split(name.casefold()))
        if first != cls.example:
            return None
        values: dict[str, str] = {}
        for pair in filter(None, pairs):
            key, equals, value = (part.strip() for part in pair.partition("="))
            if not equals:
                raise InputError(
                    f'"{pair}" is not KEY=VALUE. Write example:{cls.example}:machines=5:seed=3, '
                    f"with any of {', '.join(cls.model_fields)}."
                )
            values[key.replace("-", "_")] = value
        try:
            return cls.parse(values)
        except InputError as error:
            raise InputError(f"example:{cls.example}: {error}") from None

    @property
    def source(self) -> str:
        given = self.model_dump(exclude_defaults=True)
        return ":".join(
            ["example", self.example, *(f"{key}={value}" for key, value in given.items())]
        )


class PartsRecipe(_Recipe):
    example = "random-parts"

    machines: int = field(2, "Machines", ge=1, le=2000)
    warehouses: int = field(2, "Warehouses", ge=1, le=200)
    parts: int = field(2, "Parts", ge=1, le=2000)
    levels: int = field(2, "Condition levels", ge=1, le=10)
    load: float = field(1.0, "Load", ge=0.01, le=100)
    cost_setting: int = field(1, "Cost setting", ge=1, le=3)
    seed: int = field(0, "Random seed", ge=0, lt=2**63)


class NetworkRecipe(_Recipe):
    example = NAME

    machines: int = field(40, "Machines", ge=1, le=2000)
    bases: int = field(7, "Bases", ge=1, le=200)
    engineers: int = field(10, "Engineers", ge=1, le=200)
    target_minutes: float = field(
        20.0, "Response target", "Every machine is this near a base.", unit="min", ge=0.01, le=1e4
    )
    density: float = field(
        2.0, "Density", "Bases in a square whose side is the target (d).", ge=0.01, le=1000
    )
    failure_rate: float = field(
        0.01, "Failure rate", "Of one working machine (λ).", unit="a minute", ge=1e-8, le=0.8
    )
    repair_rate: float = field(
        0.1, "Repair rate", "One over the mean repair time (μ).", unit="a minute", ge=1e-4, le=100
    )
    seed: int = field(0, "Random seed", "The same seed gives the same network.", ge=0, lt=2**63)
