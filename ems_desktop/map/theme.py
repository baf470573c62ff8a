"""The map's colours on a light and on a dark desktop, as #RRGGBB or #AARRGGBB."""

from colorsys import hls_to_rgb, rgb_to_hls
from dataclasses import dataclass

from PySide6.QtGui import QPalette

from ems_desktop.plain import is_dark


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
        if not self.dark:
            return 0xFF000000 | rgb
        channels = [channel / 255 for channel in rgb.to_bytes(3)]
        hue, lightness, saturation = rgb_to_hls(*channels)
        lightness = 0.2 + 0.5 * (0.92 - lightness) + 0.2 * (max(channels) - min(channels))
        turned = hls_to_rgb(hue, lightness, min(saturation, 0.75))
        return int.from_bytes([255, *(round(255 * channel) for channel in turned)])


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
