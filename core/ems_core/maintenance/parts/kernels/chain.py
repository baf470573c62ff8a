"""The compiled sweep of the exact model's solver."""

from ems_core.base.arrays import Floats, Ints
from ems_core.base.compiling import compiled


@compiled()
def sweep(
    starts: Ints, columns: Ints, chances: Floats, values: Floats, right: Floats, backwards: bool
) -> Floats:
    """One Gauss-Seidel pass of `values = right + chances @ values`, on a copy."""
    new = values.copy()
    for step in range(len(new)):
        row = len(new) - 1 - step if backwards else step
        total = right[row]
        for at in range(starts[row], starts[row + 1]):
            total += chances[at] * new[columns[at]]
        new[row] = total
    return new
