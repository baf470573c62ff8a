"""The settings for move-ups after major incidents, which several studies share."""

from ems_core.base.fields import Model, field

MOVE_UP_METHODS = {  # by choice of `relocation`
    "move-up": "model",
    "kolesar-walker": "kolesar-walker",
    "current-practice": "current-practice",
}
_WITH_MOVE_UPS = {"relocation": list(MOVE_UP_METHODS)}
_WITH_NEIGHBOURHOODS = {"relocation": ["move-up", "kolesar-walker"]}


class MovingUp(Model):
    """When and how readily units move up after a major incident."""

    major_units: int = field(
        3,
        "A major {incident} needs at least",
        "{Move_ups} are decided after every {incident} of this size or more.",
        unit="{units}",
        ge=1,
        le=100,
        when=_WITH_MOVE_UPS,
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
        when=_WITH_MOVE_UPS,
        only_for="emergency",
    )
    neighbourhood: int = field(
        3,
        "Keep {a_unit} within the closest",
        "Every {zone} keeps {a_unit} at one of this many closest {stations}, if enough are left.",
        unit="stations",
        advanced=True,
        ge=1,
        le=1000,
        when=_WITH_NEIGHBOURHOODS,
        only_for="emergency",
    )
    willingness: float = field(
        0.01,
        "Willingness to move",
        "W, from 0 to 1. Up to 0.5, only the moves that are needed; near 1, any that gains.",
        advanced=True,
        ge=0,
        le=1,
        when=_WITH_NEIGHBOURHOODS,
        only_for="emergency",
    )
