"""The parameters of the study that sets the engineers' rules beside the best policy."""

from ems_core.base.fields import field
from ems_core.studies.study import Parameters


class EngineersExactParameters(Parameters):
    only_machines: tuple[str, ...] = field(
        (),
        "Only these machines",
        "About four can be solved. With none, four near the bases, or all of a tiny network.",
        kind="zones",
    )
    only_bases: tuple[str, ...] = field(
        (),
        "Only these bases",
        "With none, two are chosen, or all of a tiny network.",
        kind="stations",
    )
    engineer_count: int | None = field(
        None, "Engineers", "Usually two. Each more needs longer steps.", blank="automatic", ge=1
    )
    keep_workload: bool = field(
        True,
        "Keep the engineers as busy as today",
        "Scales the chosen machines' failure rates to the whole network's rate per engineer.",
    )
    step_minutes: float | None = field(
        None,
        "Time step",
        "Drives and targets are rounded to it. Shorter is truer, and far slower.",
        unit="min",
        blank="automatic",
        ge=0.001,
        le=1e6,
    )
    delay_cost: float | None = field(
        None,
        "Cost of each step beyond the target",
        "Where being late costs 1 (epsilon). Too little, and leaving a machine broken pays.",
        advanced=True,
        blank="automatic",
        gt=0,
        le=1000,
    )
    discount: float | None = field(
        None,
        "Weight of the next step",
        "Against this one (gamma). Automatic looks about 1,000 failures ahead.",
        advanced=True,
        blank="automatic",
        gt=0,
        le=0.99999999,
    )
