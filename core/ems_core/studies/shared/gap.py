"""How far from the best an answer may be."""

from math import isfinite


def gap_of(objective: float | None, bound: float | None) -> float | None:
    """The distance from the objective to its bound, as a share of the larger. None if unknown."""
    if objective is None or bound is None or not isfinite(objective - bound):
        return None
    return abs(bound - objective) / (max(abs(bound), abs(objective)) or 1.0)


def gap_words(objective: float, bound: float | None) -> str:
    """To follow a bound in a sentence."""
    gap = gap_of(objective, bound)
    if gap is None:
        return ""
    return " (a gap of under 0.01%)" if 0 < gap < 1e-4 else f" (a gap of {gap:.2%})"
