"""Which part of the kilometre plane is on show, and how large."""

from dataclasses import dataclass, replace

import numpy as np

from ems_core.base.arrays import Floats

Box = tuple[float, float, float, float]  # west, south, east, north in km


@dataclass(frozen=True)
class Camera:
    """A window of `width` x `height` pixels, in which the plane's origin lies at `x`, `y`."""

    scale: float = 10.0  # pixels a kilometre, the same both ways
    x: float = 0.0
    y: float = 0.0
    width: int = 1
    height: int = 1

    def to_pixels(self, km: Floats) -> Floats:
        return km * (self.scale, -self.scale) + (self.x, self.y)

    def to_km(self, x: float, y: float) -> tuple[float, float]:
        return (x - self.x) / self.scale, (self.y - y) / self.scale

    @property
    def box(self) -> Box:
        return (*self.to_km(0, self.height), *self.to_km(self.width, 0))

    def covers(self, other: "Camera") -> bool:
        slack = np.subtract(other.box, self.box) * (1, 1, -1, -1)
        return bool(slack.min() > -0.5 / other.scale)

    def shifted(self, right: float, down: float) -> "Camera":
        # Whole pixels keep a cached picture sharp.
        return replace(self, x=round(self.x + right), y=round(self.y + down))

    def zoomed(self, factor: float, x: float, y: float) -> "Camera":
        """Larger by `factor`, with the point under pixel `x`, `y` staying there."""
        scaled = replace(self, scale=self.scale * factor)
        return scaled.shifted((self.x - x) * (factor - 1), (self.y - y) * (factor - 1))

    def resized(self, width: int, height: int) -> "Camera":
        moved = self.shifted((width - self.width) / 2, (height - self.height) / 2)
        return replace(moved, width=width, height=height)

    def padded(self, pixels: int) -> "Camera":
        return self.resized(self.width + 2 * pixels, self.height + 2 * pixels)

    def fitted(self, box: Box, margin: int = 0, footer: int = 0) -> "Camera":
        """Showing all of `box`, above a footer that hides the lowest pixels."""
        west, south, east, north = box
        room = max(self.width - 2 * margin, 20), max(self.height - footer - 2 * margin, 20)
        scale = min(room[0] / (east - west), room[1] / (north - south))
        x = self.width / 2 - scale * (west + east) / 2
        y = (self.height - footer) / 2 + scale * (south + north) / 2
        return replace(self, scale=scale, x=round(x), y=round(y))
