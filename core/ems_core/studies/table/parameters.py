"""The settings of `table`."""

from typing import Literal, Self

from ems_core.base.fields import field
from ems_core.studies.shared.operating import PENALTIES, WHO_MOVES, OperatingParameters


class TableParameters(OperatingParameters):
    compliance: Literal["best", "full", "freed-only"] = field(  # type: ignore[assignment]
        "full",
        "Who moves",
        "For the best, the recommended method tries the other two, and rules in between, and "
        "takes the one with the fewest late {calls}. With another method or a limit on moves, "
        "any {unit} may move.",
        choices={"best": "Whatever works best", **WHO_MOVES},
    )
    method: Literal["recommended", "mcrp", "mexcrp", "mexprep"] = field(
        "recommended",
        "Method",
        "The recommended method solves several models, and improves the best table by simulation.",
        choices={
            "recommended": "Recommended",
            "mcrp": "Cover the most {calls} (MCRP)",
            "mexcrp": "Cover with back-up (MEXCRP)",
            "mexprep": "Least expected penalty (MEXPREP)",
        },
    )
    max_changes: int = field(
        0,
        "Changes between levels",
        "How many posts may be swapped from one level to the next. 0 gives one priority list.",
        ge=0,
        le=500,
    )
    pinned: tuple[str, ...] = field(
        (), "Always staff", "These posts are filled first, in this order.", kind="stations"
    )
    barred: tuple[str, ...] = field(
        (), "Never post at", "The table sends no {unit} to these.", kind="stations"
    )
    max_moves_per_call: float | None = field(
        None,
        "Most {move_ups} per {call}",
        "The recommended method then picks the best rule for moving that keeps to this.",
        blank="no limit",
        ge=0,
    )
    by_period: bool = field(
        False,
        "A table for each period",
        "Day, night and weekend, or the scenario's own periods.",
        advanced=True,
    )
    penalty: Literal["mean-time", "late", "compromise", "logistic"] = field(
        "mean-time",
        "Penalty (MEXPREP)",
        "What the least-expected-penalty method makes small.",
        advanced=True,
        choices=PENALTIES,
    )

    @classmethod
    def suggested(cls) -> Self:
        """The window shows a table with its rule. A script may take the posts alone, from a CSV."""
        return cls(compliance="best")

    @property
    def any_rule(self) -> bool:
        """Whether the rule for moving is the search's to choose."""
        limits = (self.longest_move, self.move_level, self.move_posts, self.post_within)
        unlimited = {*limits, self.max_moves_per_call} == {None}
        return self.method == "recommended" and self.compliance == "best" and unlimited
