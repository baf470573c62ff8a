"""A router's answer as the first rows of a table."""

from ems_core.base.arrays import Floats
from ems_core.files.matrices.router import Answer


def answer_rows(answer: Answer, height: int, width: int) -> tuple[list[str], dict[int, list[str]]]:
    """The headings, and the rows by number. Points are named by latitude and longitude."""

    def names(points: Floats) -> list[str]:
        return [
            f"{lat:.4f}, {lon:.4f}" if abs(lat) <= 90 else f"No. {number}"
            for number, (lon, lat, _) in enumerate(points, 1)
        ]

    rows = {}
    for row, name in enumerate(names(answer.sources[:height])):
        times = answer.seconds[row, :width]
        rows[row + 1] = [name, *(f"{time:g}".replace("inf", "no route") for time in times)]
    return [f"{answer.router}: from \\ to", *names(answer.targets[:width])], rows
