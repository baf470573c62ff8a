"""Settings that several studies declare alike."""

from typing import Any

from ems_core.base.fields import field


def workers_field(most: int = 1024) -> Any:
    return field(
        None,
        "Processor cores",
        "The answer is the same with any number.",
        advanced=True,
        blank="all",
        ge=1,
        le=most,
    )


def penalty_shape_field() -> Any:
    return field(
        (0.3, 0.3, 3.0, 3.0),
        "Shape of smooth lateness (Usanov)",
        "a, b, alpha, beta: it rises to a at the target and goes on from 1 - b.",
        advanced=True,
        min_length=4,
        max_length=4,
    )


def unit_type_field() -> Any:
    return field(
        "",
        "{Unit} type",
        "Only these {units} and the {calls} that need them.",
        kind="unit type",
        blank="all {units} as one",
    )
