"""The settings of the studies that simulate move-ups after major incidents."""

from ems_core.base.fields import field
from ems_core.studies.shared.fields import workers_field
from ems_core.studies.shared.moving_up import MovingUp
from ems_core.studies.study import Parameters


class Strategies(Parameters, MovingUp):
    move_volunteers: bool = field(
        False, "Move volunteer units too", "Otherwise they stay at home.", advanced=True
    )
    workers: int | None = workers_field()
