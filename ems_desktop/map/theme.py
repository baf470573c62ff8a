"""The map's colours on a light and on a dark desktop, as #RRGGBB or #AARRGGBB."""

from collections.abc import Sequence
from colorsys import hls_to_rgb, rgb_to_hls
from dataclasses import dataclass
from functools import cache

from PySide6.QtGui import QPalette

from ems_desktop.common.plain import is_dark


@dataclass(frozen=True)
class Theme:
    land: str
    panel: str  # behind the legend, and the halo of labels and symbols
    ink: str
    muted: str
    water: str
    shore: str
    border: str
    zone_edge: str
    road: str
    casing: str
    hospital: str
    selection: str
    dark: bool

    def zone_colour(self, rgb: int) -> int:
        """A scale's colour as it is painted, in 0xAARRGGBB.

        On a dark map the lightness is turned over, so that pale classes still recede.
        """
        return 0xFF000000 | (_turned_over(rgb) if self.dark else rgb)


@cache
def _turned_over(rgb: int) -> int:
    """The same hue, as light to the eye as it was dark, so that classes stay as far apart."""
    channels = [channel / 255 for channel in rgb.to_bytes(3)]
    hue, _, saturation = rgb_to_hls(*channels)
    shades = [hls_to_rgb(hue, step / 200, min(saturation, 0.75)) for step in range(201)]
    wanted = 1.18 - 0.95 * _seen_lightness(channels)
    turned = min(shades, key=lambda shade: abs(_seen_lightness(shade) - wanted))
    return int.from_bytes(round(255 * channel) for channel in turned)


def _seen_lightness(channels: Sequence[float]) -> float:
    """About CIE L*, from 0 to 1."""
    red, green, blue = (channel**2.2 for channel in channels)
    return float(1.16 * (0.2126 * red + 0.7152 * green + 0.0722 * blue) ** (1 / 3) - 0.16)


LIGHT = Theme(
    land="#f1f0ec",
    panel="#ffffff",
    ink="#1b2430",
    muted="#4d5763",
    water="#b4d3ee",
    shore="#82abd1",
    border="#6b7480",
    zone_edge="#30ffffff",
    road="#ffffff",
    casing="#70404a55",
    hospital="#b3202c",
    selection="#1747e0",
    dark=False,
)
DARK = Theme(
    land="#1f2227",
    panel="#16191e",
    ink="#f3f5f7",
    muted="#c5ccd4",
    water="#1d3d63",
    shore="#46719e",
    border="#98a2ae",
    zone_edge="#2016191e",
    road="#aeb6bf",
    casing="#9016191e",
    hospital="#d8404b",
    selection="#ffe14d",
    dark=True,
)


def theme_for(palette: QPalette) -> Theme:
    return DARK if is_dark(palette) else LIGHT
