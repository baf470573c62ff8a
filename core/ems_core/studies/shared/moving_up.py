"""The settings for move-ups after major incidents, which several studies share."""

from ems_core.base.fields import Model, field
from ems_core.simulation.policies.registry import used_with


class MovingUp(Model):
    """When and how readily units move up after a major incident."""

    major_units: int = field(
        3,
        "A major {incident} needs at least",
        "{Move_ups} are decided after every {incident} of this size or more.",
        unit="{units}",
        ge=1,
        le=100,
        when=used_with("major_units"),
        only_for="emergency",
    )
    few_units: int | None = field(
        None,
        "Also decide at or below",
        "{Move_ups} are also decided after any {incident} that leaves at most this many available.",
        unit="{units}",
        advanced=True,
        blank="never",
        ge=0,
        le=500,
        when=used_with("few_units"),
        only_for="emergency",
    )
    neighbourhood: int = field(
        3,
        "Keep {a_unit} within the closest",
        "Every {zone} keeps {a_unit} at one of this many closest {stations}, if enough are left.",
        unit="{stations}",
        advanced=True,
        ge=1,
        le=1000,
        when=used_with("neighbourhood"),
        only_for="emergency",
    )
    willingness: float = field(
        0.01,
        "Willingness to move",
        "W, from 0 to 1. Up to 0.5, only the moves that are needed; near 1, any that gains.",
        advanced=True,
        ge=0,
        le=1,
        when=used_with("willingness"),
        only_for="emergency",
    )
