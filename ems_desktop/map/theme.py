"""The map's colours on a light and on a dark desktop, as #RRGGBB or #AARRGGBB."""

from dataclasses import dataclass

from PySide6.QtGui import QPalette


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
    dimming: float  # how far zone colours are drawn toward the land's

    def zone_colour(self, rgb: int) -> int:
        """A scale's colour as it is painted, in 0xAARRGGBB."""
        land = int(self.land[1:], 16)
        mixed = (
            round((rgb >> shift & 255) * (1 - self.dimming) + (land >> shift & 255) * self.dimming)
            << shift
            for shift in (16, 8, 0)
        )
        return 0xFF000000 | sum(mixed)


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
    dimming=0.0,
)
DARK = Theme(
    land="#23272d",
    panel="#16191e",
    ink="#f3f5f7",
    muted="#c5ccd4",
    water="#1b3652",
    shore="#35597d",
    border="#98a2ae",
    zone_edge="#2016191e",
    road="#d5d9de",
    casing="#9016191e",
    hospital="#d8404b",
    selection="#ffe14d",
    dimming=0.3,
)


def theme_for(palette: QPalette) -> Theme:
    return DARK if palette.window().color().lightness() < 128 else LIGHT
