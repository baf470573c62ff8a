"""The two settings that every piece of long work has."""

from ems_core.base.fields import Model, field


class RunSettings(Model):
    seed: int = field(
        1, "Random seed", "The same seed gives the same {calls}.", advanced=True, ge=0, lt=2**63
    )
    time_limit: float | None = field(
        None,
        "Time limit",
        "Stop after about this long, with the best answer found.",
        unit="s",
        advanced=True,
        blank="automatic",
        gt=0,
    )
